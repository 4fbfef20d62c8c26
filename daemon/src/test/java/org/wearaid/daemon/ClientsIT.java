package org.wearaid.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.FieldSource;
import org.wearaid.block.testing.LoopDevice;
import org.wearaid.block.testing.Run;

/** Real NBD clients against every level. */
class ClientsIT extends EndToEnd {
  /** Each level, a number of members, and how many of them may be lost. */
  static final List<Arguments> LEVELS =
      List.of(
          Arguments.of("stripe", 2, 0),
          Arguments.of("mirror", 4, 1),
          Arguments.of("raid5", 3, 1),
          Arguments.of("raid6", 5, 2),
          Arguments.of("pmds", 4, 1));

  /** Overwriting a volume takes up to a minute, so all levels are run only with -Dsoak. */
  static final List<Arguments> OVERWRITTEN =
      Boolean.getBoolean("soak") ? LEVELS : List.of(Arguments.of("mirror", 2, 1));

  private static final int SECTOR = 512;

  @ParameterizedTest
  @FieldSource("OVERWRITTEN")
  void clientsFillOverwriteAndCopy(String level, int memberCount) throws IOException {
    List<Path> members = create(level, blanks("member", memberCount));
    Served daemon = start("serve", members);
    Path image = exercise(daemon);
    stop(daemon);
    assertHolds(start("serve", members), image);
  }

  @Test
  void drivesWithMixedSectorsServeAndMaySwapThem() throws IOException {
    List<Path> files = blanks("backing", 3);
    List<Path> drives = create("raid5", loops(files, 512, 4096));
    Served daemon = start("serve", drives);
    Path image = exercise(daemon);
    assertError(wearaid("create", "--force", "--level", "raid5", drives), 1, "in use");
    daemon.close();

    assertHolds(start("serve", loops(files, 4096, 512).subList(1, 3)), image);
    assertThat(status().path("size_bytes").asLong()).isEqualTo(Files.size(image));
  }

  @ParameterizedTest
  @FieldSource("LEVELS")
  void flushedBytesOutliveAKillAndLostMembers(String level, int memberCount, int lostCount)
      throws IOException {
    List<Path> members = create(level, blanks("member", memberCount));
    Served daemon = start("serve", members);
    long sizeBytes = status().path("size_bytes").asLong();
    store(daemon, sizeBytes);
    Path image = store(daemon, sizeBytes);
    change(daemon, image, "write -P 7 20000001 70001", "discard 24M 3M", "write -z 30M 4608");
    Path unflushed = noise("unflushed", 9 * MIB + SECTOR);
    Run.of("nbdcopy", unflushed, daemon.uri()).succeeded();
    daemon.close();

    for (Path lost : members.subList(0, lostCount)) {
      Files.delete(lost);
    }
    daemon = start("serve", members.reversed());
    assertThat(status().path("state").asText()).isEqualTo(lostCount == 0 ? "healthy" : "degraded");
    Path recovered = folder.resolve("recovered");
    Run.of("nbdcopy", daemon.uri(), recovered).succeeded();
    assertEachSectorIsOldOrNew(recovered, image, unflushed);

    change(daemon, recovered, "write -P 9 5M 12M");
    daemon.close();
    assertHolds(start("serve", members), recovered);
  }

  private List<Path> loops(List<Path> files, int evenSector, int oddSector) throws IOException {
    List<Path> drives = new ArrayList<>();
    for (Path file : files) {
      int sectorBytes = drives.size() % 2 == 0 ? evenSector : oddSector;
      drives.add(closeLater(LoopDevice.over(file, sectorBytes)).path());
    }
    return drives;
  }

  /** Returns a file with what the volume holds in the end, all of it flushed. */
  private Path exercise(Served daemon) throws IOException {
    long sizeBytes = status().path("size_bytes").asLong();
    fillAndOverwrite(daemon, sizeBytes);

    Path image = noise("image", sizeBytes);
    Run.of("qemu-img", "convert", "-n", "-f", "raw", "-O", "raw", image, daemon.uri()).succeeded();
    assertHolds(daemon, image);

    image = noise("image", sizeBytes);
    Path copy = folder.resolve("copy");
    List<String> four = List.of("--connections=4", "--threads=4");
    Run.of("nbdinfo", "--can", "multi-conn", daemon.uri()).succeeded();
    Run.of("nbdcopy", four, "--flush", image, daemon.uri()).succeeded();
    Run.of("nbdcopy", four, daemon.uri(), copy).succeeded();
    assertThat(Files.mismatch(image, copy)).isEqualTo(-1);

    change(daemon, image, "discard 1M 2M");
    assertThat(map(daemon))
        .containsExactly(
            "0 1048576 data",
            "1048576 2097152 hole,zero",
            "3145728 " + (sizeBytes - 3 * MIB) + " data");
    assertThat(status().path("live_bytes").asLong()).isEqualTo(sizeBytes - 2 * MIB);
    assertHolds(daemon, image);
    return image;
  }

  private void fillAndOverwrite(Served daemon, long sizeBytes) throws IOException {
    String mostlySmall = "--bssplit=512/20:1536/10:4k/25:12800/15:64k/20:260k/6:1m/4";
    Run fio =
        Run.of(
            "fio",
            List.of("--output-format=json", "--output=" + folder.resolve("fio.json")),
            List.of("--ioengine=nbd", "--uri=" + daemon.uri(), "--iodepth=16", "--stonewall"),
            List.of("--verify=crc32c", "--verify_fatal=1", "--verify_state_save=0"),
            List.of("--name=fill", "--randseed=1", "--rw=write", "--bsrange=512-1m"),
            List.of("--name=first", "--randseed=2", "--rw=randwrite", "--bsrange=512-1m"),
            List.of("--name=second", "--randseed=3", "--rw=randwrite", mostlySmall),
            List.of("--name=third", "--randseed=4", "--rw=randwrite", mostlySmall, "--fsync=64"));
    fio.succeeded();
    JsonNode jobs = json(Run.of("cat", folder.resolve("fio.json"))).path("jobs");
    assertThat(jobs)
        .hasSize(4)
        .allSatisfy(
            job -> {
              assertThat(job.at("/write/io_bytes").asLong()).isEqualTo(sizeBytes);
              assertThat(job.at("/read/io_bytes").asLong()).isEqualTo(sizeBytes);
            });
    assertThat(status().path("user_bytes_written").asLong()).isEqualTo(4 * sizeBytes);
  }

  /** Gives the same qemu-io commands to the volume and to its model, and flushes. */
  private static void change(Served daemon, Path image, String... commands) throws IOException {
    List<String> flags = Arrays.stream(commands).map(command -> "--cmd=" + command).toList();
    for (Object target : List.of(daemon.uri(), image)) {
      Run.of("qemu-io", "-f", "raw", "--discard=unmap", flags, "--cmd=flush", target).succeeded();
    }
  }

  private static List<String> map(Served daemon) throws IOException {
    return json(Run.of("nbdinfo", "--map", "--json", daemon.uri()))
        .valueStream()
        .map(e -> e.path("offset") + " " + e.path("length") + " " + e.path("description").asText())
        .toList();
  }

  private static void assertEachSectorIsOldOrNew(Path recovered, Path flushed, Path unflushed)
      throws IOException {
    byte[] actual = Files.readAllBytes(recovered);
    byte[] expected = Files.readAllBytes(flushed);
    byte[] newer = Files.readAllBytes(unflushed);
    for (int at = 0; at < newer.length; at += SECTOR) {
      if (Arrays.equals(actual, at, at + SECTOR, newer, at, at + SECTOR)) {
        System.arraycopy(newer, at, expected, at, SECTOR);
      }
    }
    assertThat(Arrays.mismatch(actual, expected)).as("the first wrong byte").isEqualTo(-1);
  }
}
