package org.wearaid.sim.report;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.UUID;
import java.util.regex.Pattern;

/** Where a report may go. A slip of the hand must not cost a drive, a member or any other file. */
public final class ReportFile {
  private static final int START_BYTES = 512;
  private static final Pattern HTML =
      Pattern.compile("\\uFEFF?\\s*<(!doctype\\s+)?html[\\s>]", Pattern.CASE_INSENSITIVE);

  private ReportFile() {}

  /**
   * Returns the file that a report would become, with links followed.
   *
   * @throws IOException unless it can be written, and is new, empty or an HTML page
   */
  public static Path check(Path file) throws IOException {
    Path target = file.toAbsolutePath();
    if (Files.exists(target, LinkOption.NOFOLLOW_LINKS)) {
      if (!Files.isRegularFile(target)) {
        throw new IOException(file + " is not a plain file; choose another name for the report");
      }
      target = target.toRealPath();
      if (!Files.isReadable(target) || !Files.isWritable(target)) {
        throw cannotWrite(file);
      }
      if (!isEmptyOrHtml(target)) {
        throw new IOException(
            file + " exists and is not an HTML page; choose another name for the report");
      }
    }
    Path folder = target.getParent();
    if (folder == null || !Files.isDirectory(folder) || !Files.isWritable(folder)) {
      throw cannotWrite(file);
    }
    return target;
  }

  /** Checks again, as a run is long, and replaces the file whole or not at all. */
  static void write(Path file, String html) throws IOException {
    Path target = check(file);
    Path draft = target.resolveSibling(".wearaid-" + UUID.randomUUID() + ".tmp");
    try {
      Files.createFile(draft);
      if (Files.exists(target)) {
        Files.setPosixFilePermissions(draft, Files.getPosixFilePermissions(target));
      }
      Files.writeString(draft, html, StandardOpenOption.WRITE, StandardOpenOption.DSYNC);
      Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw new IOException("cannot write " + file + "; check its permissions and free space", e);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private static boolean isEmptyOrHtml(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      String start = new String(in.readNBytes(START_BYTES), StandardCharsets.UTF_8);
      return start.isEmpty() || HTML.matcher(start).lookingAt();
    }
  }

  private static IOException cannotWrite(Path file) {
    return new IOException("cannot write " + file + "; check its folder and permissions");
  }
}
