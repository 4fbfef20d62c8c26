package org.wearaid.daemon.service;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;
import org.wearaid.array.ArrayStatus;
import org.wearaid.array.CreateOptions;
import org.wearaid.array.Drive;
import org.wearaid.array.OpenMode;
import org.wearaid.array.Volume;
import org.wearaid.block.BlockDevice;
import org.wearaid.block.Pending;
import org.wearaid.block.testing.LoopDevice;
import org.wearaid.daemon.Await;
import org.wearaid.daemon.member.Creation;
import org.wearaid.daemon.member.Members;
import org.wearaid.daemon.metrics.Reading;
import org.wearaid.emu.Timing;
import org.wearaid.erasure.Level;

/** What a daemon does with its drives, in this process and with the test stepping the watch. */
abstract class ArrayRig {
  static final int MIB = 1 << 20;

  @TempDir Path folder;
  final List<Path> listed = new ArrayList<>();
  Volume volume;
  OpenDrives drives;
  DriveWatch watch;
  DriveRequests requests;

  private final SplittableRandom random = new SplittableRandom(1);
  private final byte[] content = new byte[2 * MIB];

  Path blank(String name) throws IOException {
    return LoopDevice.sparseFile(folder.resolve(name), 64 * MIB);
  }

  List<Path> create(Level level, String prefix, int count) throws IOException {
    List<Path> members = new ArrayList<>();
    for (int slot = 0; slot < count; slot++) {
      members.add(blank(prefix + slot));
    }
    Creation.create(new CreateOptions(prefix, level, 0.2), members, false);
    return members;
  }

  /** Serves a new array with some data in it. */
  List<Path> serveNew(Level level, int count) throws IOException {
    listed.addAll(create(level, "m", count));
    serve();
    store();
    return List.copyOf(listed);
  }

  void serve() throws IOException {
    serve(Members.openAvailable(listed, OpenMode.READ_WRITE, Timing.NORMAL));
  }

  void serve(Members members) throws IOException {
    drives = new OpenDrives(members, OpenMode.READ_WRITE, Timing.NORMAL, () -> listed);
    volume = Volume.open(members.drives(), OpenMode.READ_WRITE, drives.gauge());
    watch = new DriveWatch(volume, drives, Runnable::run);
    requests = new DriveRequests(volume, drives);
  }

  @AfterEach
  void stop() throws IOException {
    try (var _ = drives) {
      volume.close();
    }
  }

  /** Long enough for a file to be found at rest. */
  void look() {
    for (int step = 0; step < 3; step++) {
      watch.step();
    }
  }

  void store() throws IOException {
    random.nextBytes(content);
    Pending written = new Pending();
    volume.write(0, MemorySegment.ofArray(content), written);
    written.await();
    Pending flushed = new Pending();
    volume.flush(flushed);
    flushed.await();
  }

  /**
   * Waits until it is whole, and then reads the data without another slot, and so from the rest.
   */
  void assertWholeWithout(int slot) throws IOException {
    awaitHealthy();
    volume.fail(slot);
    assertStored();
  }

  void assertStored() throws IOException {
    byte[] found = new byte[content.length];
    Pending read = new Pending();
    volume.read(0, MemorySegment.ofArray(found), read);
    read.await();
    assertThat(found).isEqualTo(content);
  }

  void awaitHealthy() throws IOException {
    Await.until(() -> volume.upkeep().rebuilds().isEmpty());
    assertThat(volume.status().state()).as("%s", status()).isEqualTo(ArrayStatus.State.HEALTHY);
  }

  JsonNode status() {
    return new StatusJson(drives, watch, new FreshErrors())
        .of(Reading.of(volume, drives.emulated(), watch.deletedPaths()));
  }

  List<String> states() {
    return status().path("members").findValuesAsText("state");
  }

  static ObjectNode slot(int slot) {
    return JsonNodeFactory.instance.objectNode().put("slot", slot);
  }

  static ObjectNode member(Path path) {
    return JsonNodeFactory.instance.objectNode().put("member", path.toString());
  }

  static ObjectNode drive(Path path) {
    return JsonNodeFactory.instance.objectNode().put("drive", path.toString());
  }

  static ObjectNode onto(ObjectNode member, Path path) {
    return member.setAll(drive(path));
  }

  /** Passes the requests whose names match on once the future of the moment completes. */
  static Drive delaying(Drive drive, String names, Supplier<CompletableFuture<Boolean>> answers) {
    Object device =
        Proxy.newProxyInstance(
            BlockDevice.class.getClassLoader(),
            new Class<?>[] {BlockDevice.class},
            (_, method, arguments) -> {
              FutureTask<Object> call =
                  new FutureTask<>(() -> method.invoke(drive.device(), arguments));
              return switch (method.getName()) {
                case "readsInline" -> false;
                case "equals" -> arguments[0] instanceof Proxy;
                case String name when name.matches(names) -> answers.get().thenRun(call);
                default -> method.invoke(drive.device(), arguments);
              };
            });
    return new Drive(drive.path(), (BlockDevice) device);
  }
}
