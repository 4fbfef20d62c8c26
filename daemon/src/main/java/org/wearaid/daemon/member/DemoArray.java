package org.wearaid.daemon.member;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.CreateOptions;
import org.wearaid.block.linux.Access;
import org.wearaid.emu.EmulatedSsd;
import org.wearaid.emu.Timing;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Preset;
import org.wearaid.erasure.Level;

/**
 * The demo's emulated SSDs.
 *
 * @param isScratch whether closing removes them and their folder
 */
public record DemoArray(Path folder, boolean isScratch) implements Closeable {
  private static final int MEMBER_COUNT = 6;
  private static final CreateOptions OPTIONS =
      new CreateOptions("demo", Level.RAID6, CreateOptions.DEFAULT_RESERVE);

  /** Makes the array unless any of its files exists; in a scratch folder if none is given. */
  public static DemoArray prepare(@Nullable Path folder, long memberBytes, int peCycles)
      throws IOException {
    DemoArray array =
        folder == null
            ? new DemoArray(Files.createTempDirectory(scratchParent(), "wearaid-demo-"), true)
            : new DemoArray(Files.createDirectories(folder.toAbsolutePath()), false);
    try {
      if (array.members().stream().noneMatch(path -> Files.exists(path, NOFOLLOW_LINKS))) {
        array.create(memberBytes, peCycles);
      }
      return array;
    } catch (IOException e) {
      array.close();
      throw e;
    }
  }

  private static Path scratchParent() {
    String variable = System.getenv("TMPDIR");
    return Path.of(variable == null || variable.isEmpty() ? "/tmp" : variable).toAbsolutePath();
  }

  public List<Path> members() {
    return IntStream.range(0, MEMBER_COUNT)
        .mapToObj(slot -> folder.resolve("member" + slot + ".img"))
        .toList();
  }

  private void create(long memberBytes, int peCycles) throws IOException {
    var ownerOnly = PosixFilePermissions.fromString("rw-------");
    List<Path> made = new ArrayList<>();
    try {
      for (Path path : members()) {
        made.add(Files.createFile(path, PosixFilePermissions.asFileAttribute(ownerOnly)));
        createDrive(path, memberBytes, peCycles, made.size());
      }
      Creation.create(OPTIONS, made, false);
    } catch (IOException e) {
      // Left there, they would be taken for a demo next time.
      delete(made);
      throw e;
    }
  }

  private static void createDrive(Path path, long sizeBytes, int peCycles, long seed)
      throws IOException {
    try {
      EmulatedSsd.create(
          path, DriveSpec.builder(sizeBytes, Preset.MLC).peCycles(peCycles).seed(seed).build());
    } catch (IllegalArgumentException e) {
      throw new IOException(
          path + " cannot have " + sizeBytes + " bytes; give a --member-size from 64M to 1T", e);
    }
    // Or it would show no wear until all of it had been written once.
    try (EmulatedSsd ssd = EmulatedSsd.open(path, Access.READ_WRITE, Timing.STOPPED)) {
      ssd.useUpErasedFlash();
    }
  }

  private static void delete(List<Path> files) throws IOException {
    for (Path file : files) {
      Files.deleteIfExists(file);
    }
  }

  /** Files that the user has put beside the members stay, and so then does the folder. */
  @Override
  public void close() throws IOException {
    if (isScratch) {
      delete(members());
      boolean _ = folder.toFile().delete();
    }
  }
}
