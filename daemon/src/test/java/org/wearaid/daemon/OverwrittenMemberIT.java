package org.wearaid.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.FieldSource;
import org.wearaid.block.testing.Programs;
import org.wearaid.block.testing.Run;
import org.wearaid.erasure.Level;

/** Members are overwritten from end to end with random bytes, while a client verifies its data. */
class OverwrittenMemberIT extends RepairRig {
  /** The level, its members, the slots to overwrite, and whether they are then replaced. */
  private static final List<Arguments> ALL =
      List.of(
          Arguments.of(Level.RAID5, 3, List.of(1), false),
          Arguments.of(Level.RAID6, 4, List.of(0, 2), true),
          Arguments.of(Level.RAID5, 3, List.of(0), true),
          Arguments.of(Level.RAID6, 5, List.of(3, 4), false),
          Arguments.of(Level.PMDS, 4, List.of(1), false),
          Arguments.of(Level.PMDS, 4, List.of(3), true),
          Arguments.of(Level.MIRROR, 2, List.of(0), false),
          Arguments.of(Level.MIRROR, 4, List.of(3), true));

  static final List<Arguments> CASES = Boolean.getBoolean("soak") ? ALL : ALL.subList(0, 2);

  @ParameterizedTest
  @FieldSource("CASES")
  void theClientSeesNoErrorAndAScrubEndsUpFindingNothing(
      Level level, int count, List<Integer> slots, boolean replaces) throws IOException {
    List<Path> members = array(level, count);
    Served daemon = start("serve", members);
    Path image = store(daemon, 4 * MIB);

    Path log = folder.resolve("fio.log");
    Process fio = fio(daemon).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    closeLater(fio::destroyForcibly);
    Await.until(() -> now().path("user_bytes_written").asLong() >= 8 * MIB || !fio.isAlive());
    assertThat(fio.isAlive()).as("%s", Files.readString(log)).isTrue();
    for (int slot : slots) {
      overwrite(members.get(slot), 0, Files.size(members.get(slot)));
    }
    assertThat(Run.exitCodeOf(fio)).as("%s", Files.readString(log)).isZero();

    if (replaces) {
      for (int slot : slots) {
        members.set(slot, blanks("new" + slot + "-", 1).getFirst());
        ask("replace", request().put("slot", slot).put("drive", members.get(slot).toString()));
      }
      Await.until(() -> now().path("rebuilds").isEmpty());
      // One that the errors set off has counted its repairs of the old drives.
      ask("scrub", request().put("cancel", true));
    } else {
      assertThat(scrub().path("unrepaired_pages").asLong(-1)).isZero();
    }
    assertThat(scrub().toString())
        .contains("\"repaired_pages\":0", "\"unrepaired_pages\":0", "\"lost_pages\":0");
    for (JsonNode member : now().path("members")) {
      assertThat(member.path("state").asText()).isEqualTo("active");
      assertThat(member.path("repaired_pages").asLong() > 0)
          .as("%s", member)
          .isEqualTo(!replaces && slots.contains(member.path("slot").asInt()));
    }

    // Without another member, the data has to come from those that were mended.
    ask("fail", request().put("slot", level == Level.RAID6 ? 1 : slots.getFirst() ^ 1));
    Run.of(fio(daemon, "--verify_only", "--rate=0")).succeeded();
    Path copy = folder.resolve("copy");
    Run.of("qemu-img", "dd", "-f", "raw", "bs=1M", "count=4", "if=" + daemon.uri(), "of=" + copy)
        .succeeded();
    assertThat(Files.mismatch(copy, image)).isEqualTo(-1);
  }

  /** Writes for two seconds, and then verifies for two more. */
  private ProcessBuilder fio(Served daemon, String... more) {
    return inFolder(
        Programs.require("fio"),
        "--name=verify",
        "--ioengine=nbd",
        "--uri=" + daemon.uri(),
        List.of("--rw=randwrite", "--bs=16k", "--iodepth=8", "--offset=4M", "--size=16M"),
        List.of("--rate=8m", "--verify=crc32c", "--verify_fatal=1", "--verify_state_save=0"),
        List.of(more));
  }
}
