package org.wearaid.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.wearaid.block.testing.Programs;
import org.wearaid.block.testing.Run;

/** Faults beyond what the level tolerates, under the real daemon and real clients. */
class FaultsIT extends EndToEnd {
  private static final int PAGE = 4096;

  /** Shows a file through nbdkit, which fails every request while the file "off" exists. */
  private Path behindABus(Path file) throws IOException {
    Programs.require("nbdkit");
    Path mount = Files.createDirectory(folder.resolve(file.getFileName() + ".bus"));
    Process bus =
        Run.command(
                Programs.require("nbdfuse"),
                "-C",
                "1",
                mount.resolve("disk"),
                "--command",
                "nbdkit",
                "-s",
                "--log=null",
                "--filter=error",
                "file",
                file,
                "error=EIO",
                "error-rate=100%",
                "error-file=" + folder.resolve("off"))
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    closeLater(
        () -> {
          Run.of("fusermount", "-uz", mount);
          bus.destroyForcibly().onExit().join();
        });
    Await.until(() -> Files.exists(mount.resolve("disk")));
    return mount.resolve("disk");
  }

  @Test
  void theArrayGoesOnByItselfAfterAResetOfTheBus() throws IOException {
    assumeTrue(Files.isWritable(Path.of("/dev/fuse")), "FUSE is not available");
    List<Path> members = new ArrayList<>();
    for (Path file : create("raid5", blanks("m", 3))) {
      members.add(behindABus(file));
    }
    Served daemon = start("serve", members);
    store(daemon, 8 * MIB);

    Path off = Files.createFile(folder.resolve("off"));
    assertThat(Run.of("nbdcopy", daemon.uri(), "null:").exitCode()).isNotZero();
    Path image = noise("next", 8 * MIB);
    Process writer = Run.command("nbdcopy", "--flush", image, daemon.uri()).start();
    closeLater(writer::destroyForcibly);
    Await.until(() -> daemon.log().contains("takes no writes"));
    Files.delete(off);

    assertThat(Run.exitCodeOf(writer)).isZero();
    assertHolds(daemon, image);
    Await.until(() -> status().path("state").asText().equals("healthy"));
    assertThat(status().path("lost_pages").asLong()).isZero();
    stop(daemon);
  }

  /** The pages of a member at which records of the user stream lie, summaries or others. */
  private static List<Integer> records(Path member, boolean summaries) throws IOException {
    byte[] bytes = Files.readAllBytes(member);
    byte[] magic = "WEARAIDC".getBytes(StandardCharsets.US_ASCII);
    return IntStream.range(0, bytes.length / PAGE)
        .filter(page -> Arrays.equals(bytes, page * PAGE, page * PAGE + 8, magic, 0, 8))
        .filter(page -> bytes[page * PAGE + 88] == 1 && (bytes[page * PAGE + 89] == 1) == summaries)
        .boxed()
        .toList();
  }

  private static void spoil(List<Path> members, int page) throws IOException {
    for (Path member : members) {
      try (FileChannel file = FileChannel.open(member, StandardOpenOption.WRITE)) {
        file.write(
            ByteBuffer.wrap("spoiled".getBytes(StandardCharsets.US_ASCII)), (long) page * PAGE);
      }
    }
  }

  @Test
  void oneBadRowRollsNothingBackAndWorseIsListedAndRepairedInPlace() throws IOException {
    List<Path> members = create("mirror", blanks("m", 2));
    Served daemon = start("serve", members);
    Path image = store(daemon, 3 * MIB);
    // The record of this says that all before it was durable.
    Run.of("qemu-io", "-f", "raw", "-c", "write -P 0 8M 4k", "-c", "flush", daemon.uri())
        .succeeded();
    daemon.close();
    List<Integer> summaries = records(members.getFirst(), true);
    List<Integer> commits = records(members.getFirst(), false);

    spoil(members, summaries.getFirst());
    assertThat(wearaid("check", members).exitCode()).isOne();
    daemon = start("serve", "--salvage", members);
    assertHolds(daemon, image);
    assertThat(status().path("stale_pages").asLong()).isZero();
    stop(daemon);

    spoil(members, commits.get(0));
    spoil(members, commits.get(1));
    Run refused = wearaid("serve", members);
    assertThat(refused.exitCode()).isOne();
    assertThat(refused.err()).contains("--salvage", "wearaid repair");
    assertError(wearaid("repair", members), 2, "--force");
    JsonNode report = json(wearaid("repair", "--force", "--json", members));
    assertThat(report.at("/stale_ranges/0/offset_bytes").asLong(-1)).isZero();
    assertThat(report.at("/stale_ranges/0/length_bytes").asLong()).isBetween(1L, (long) MIB);

    daemon = start("serve", members);
    assertHolds(daemon, store(daemon, 3 * MIB));
    wearaid("scrub", "--wait").succeeded();
    stop(daemon);
  }

  @Test
  void degradedReadsOutlastACapOnMemory() throws IOException {
    List<Path> members = create("raid6", blanks("m", 12));
    Served daemon = start("serve", members);
    Path image = store(daemon, 64 * MIB);
    stop(daemon);

    ProcessBuilder capped = command("serve", members.subList(2, 12));
    capped.environment().put("WEARAID_JAVA_OPTIONS", "-XX:MaxDirectMemorySize=64m");
    daemon = start(capped);
    Run.of(
            "fio",
            "--name=reads",
            "--ioengine=nbd",
            "--uri=" + daemon.uri(),
            "--rw=randread",
            "--bs=32M",
            "--iodepth=2",
            "--numjobs=4",
            "--thread",
            "--size=64M",
            "--loops=2")
        .succeeded();
    assertHolds(daemon, image);
    stop(daemon);
  }
}
