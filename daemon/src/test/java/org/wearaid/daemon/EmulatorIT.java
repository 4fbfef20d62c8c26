package org.wearaid.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.wearaid.block.testing.Run;

/** The commands for emulated SSDs, alone and as members. */
class EmulatorIT extends EndToEnd {
  private Path drive(String name, Object... flags) throws IOException {
    Path file = folder.resolve(name);
    wearaid("emu", "create", "--size", "64M", List.of(flags), file).succeeded();
    return file;
  }

  private Served serve(Path file, Object... flags) throws IOException {
    return start("emu", "serve", "--nbd", "unix:" + file + ".nbd", List.of(flags), file);
  }

  private JsonNode info(Path file) throws IOException {
    return json(wearaid("emu", "info", "--json", file));
  }

  /** Writes as much as the drive holds. */
  private static void fio(Served daemon, String pattern, int seed) throws IOException {
    Run.of(
            "fio",
            List.of("--name=wear", "--ioengine=nbd", "--uri=" + daemon.uri(), "--bs=4k"),
            // With randrepeat, fio takes the same offsets whatever the seed.
            List.of("--iodepth=16", "--norandommap", "--randrepeat=0"),
            List.of("--rw=" + pattern, "--randseed=" + seed))
        .succeeded();
  }

  private static double growth(JsonNode before, JsonNode after, String key) {
    return after.path(key).asDouble() - before.path(key).asDouble();
  }

  @Test
  void randomWritesOverNbdCostWhatIsPublished() throws IOException {
    Path file = drive("ssd", "--overprovision", "25%", "--gc", "FIFO");
    Served daemon = serve(file);
    fio(daemon, "write", 1);
    fio(daemon, "randwrite", 2);
    JsonNode before = info(file);
    fio(daemon, "randwrite", 3);
    daemon.signal("TERM");
    daemon.assertExit(0);
    JsonNode after = info(file);
    assertThat(growth(before, after, "host_bytes_written")).isEqualTo(64.0 * MIB);
    assertThat(growth(before, after, "flash_bytes_written") / (64 * MIB))
        .isCloseTo(2.69, withinPercentage(5));
  }

  @Test
  void aServedDriveAgesRepairsAPageFromParityAndSurvivesAKill() throws IOException {
    Path file = drive("ssd", "--preset", "TLC", "--retention", "incremental");
    Served other = serve(drive("other"), "--time-scale", "1y");
    Served daemon = serve(file);
    Path image = store(daemon, 2 * MIB);
    wearaid("emu", "age", "--pe-cycles", 1500, "--time", "100d", file).succeeded();
    assertThat(wearaid("emu", "inject", "--bad-page", "1M", file).succeeded().out())
        .containsPattern(
            "Bad page: chip ., block .+, page .+, which held the page at byte 1048576");
    daemon.close();
    assertHolds(serve(file), image);
    JsonNode info = info(file);
    assertThat(info.path("parity_recoveries").asInt()).isOne();
    // The superblock whose parity was spent has been refreshed since.
    assertThat(info.at("/erase_counts/min").asInt()).isEqualTo(1500);
    assertThat(info.at("/erase_counts/max").asInt()).isEqualTo(1501);
    assertThat(info.path("life_used").asDouble()).isCloseTo(0.5, within(1e-5));
    other.signal("TERM");
    other.assertExit(0);
    assertThat(info(folder.resolve("other")).path("age_days").asDouble()).isGreaterThan(1);
  }

  @Test
  void anArrayOfEmulatedDrivesShowsWearAndOutlivesADeadOne() throws IOException {
    List<Path> members = create("mirror", List.of(drive("a"), drive("b")));
    Served daemon = start("serve", members);
    Path image = store(daemon, 4 * MIB);
    json(wearaid("inspect", "--json", members.get(0)));
    wearaid("emu", "age", "--pe-cycles", 2500, members.get(0)).succeeded();
    assertThat(status().at("/members/0/life_used").asDouble()).isEqualTo(0.25);
    assertThat(wearaid("emu", "age", "--pe-cycles", 20_000, members.get(1)).out())
        .contains("dead", "pages became unreadable");
    assertHolds(daemon, image);
    image = store(daemon, 4 * MIB);
    assertThat(status().path("state").asText()).isEqualTo("degraded");
    stop(daemon);
    assertThat(info(members.get(1)).path("dead").asBoolean()).isTrue();
    assertHolds(start("serve", members), image);
  }

  @Test
  void badInputGetsOneLineAndChangesNothing() throws IOException {
    Path absent = folder.resolve("absent");
    assertError(wearaid("emu", "create", "--size=64M", "--overprovision=0%", absent), 2, "room");
    assertThat(absent).doesNotExist();
    Path foreign = noise("foreign", MIB);
    byte[] bytes = Files.readAllBytes(foreign);
    assertError(wearaid("emu", "create", "--size", "64M", foreign), 1, "not empty");
    assertError(wearaid("emu", "age", "--time", "1d", foreign), 1, "not an emulated SSD");
    assertThat(foreign).hasBinaryContent(bytes);
    Path file = drive("ssd");
    assertError(wearaid("emu", "inject", "--bad-chip=0", "--bad-page=0", file), 1, "no flash page");
    assertThat(info(file).path("bad_blocks").asInt()).isZero();
    try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
      channel.truncate(MIB);
    }
    assertError(wearaid("create", "--level=mirror", "--force", file, drive("b")), 1, "truncated");
    assertThat(file).hasSize(MIB);
  }

  @Test
  void theModelsAnswerInJsonAndWriteReports() throws IOException {
    JsonNode period =
        json(wearaid("model", "safe-period", "--pe=3000", "--json", "--report=a.html"));
    assertThat(period.path("safe_days").asDouble()).isCloseTo(192, withinPercentage(1));
    assertThat(period.path("extended_safe_days").asDouble())
        .isCloseTo(192 * 5.6, withinPercentage(2));
    assertThat(folder.resolve("a.html")).content().contains("data:image/png");
    JsonNode cost =
        json(
            wearaid(
                "model",
                "write-amp",
                "--gc=greedy",
                "--overprovision=25%",
                "--members=6",
                "--parities=2",
                "--json"));
    assertThat(cost.path("write_amplification").asDouble()).isCloseTo(3 * 2.65, within(0.02));
    assertError(wearaid("model", "write-amp", "--overprovision=0%"), 2, "over-provisioning");
    assertError(wearaid("simulate", "tecc", "--report=no/such.html"), 2, "folder");
  }

  @Test
  void simulatedMirrorDiesAnIntervalApart() throws IOException {
    String line =
        "simulate array --level=mirror --members=2 --member-size=16M --pe-cycles=10 --write-rate=1M/d --fsi=30d --sequential --json --report=array.html";
    JsonNode result = json(wearaid((Object[]) line.split(" ")));
    JsonNode failures = result.path("failures");
    assertThat(failures.findValuesAsText("slot")).containsExactlyInAnyOrder("0", "1");
    assertThat(result.path("delivered_fsi_days").asDouble())
        .isBetween(28.5, 39.0)
        .isEqualTo(failures.get(1).path("day").asDouble() - failures.get(0).path("day").asDouble());
    assertThat(result.path("dummy_write_ratio").asDouble()).isBetween(0.01, 0.2);
    assertThat(folder.resolve("array.html")).content().contains("alt=\"Wear\"", "alt=\"Failures\"");
    assertThat(folder.resolve("array.html")).content().contains("initial wear</td>\n<td>none<");
  }
}
