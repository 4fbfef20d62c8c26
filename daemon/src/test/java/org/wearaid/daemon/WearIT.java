package org.wearaid.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.wearaid.array.CreateOptions;
import org.wearaid.block.linux.Access;
import org.wearaid.block.testing.LoopDevice;
import org.wearaid.block.testing.Run;
import org.wearaid.daemon.member.Creation;
import org.wearaid.daemon.smart.FakeSmartctl;
import org.wearaid.emu.EmulatedSsd;
import org.wearaid.emu.Timing;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Preset;
import org.wearaid.erasure.Level;

/** Wear and its settings in a running daemon. */
class WearIT extends RepairRig {
  @Test
  void eachSettingShowsItsEffectInStatusAndMetrics() throws IOException {
    List<Path> members = List.of(halfWorn("a", 1), halfWorn("b", 2));
    wearaid("create", "--level=mirror", "--retention=none", members).succeeded();
    Served daemon = start("serve", "--time-scale=20d", "--metrics=127.0.0.1:0", members);
    Path image = store(daemon, 8 * MIB);

    Await.until(
        () ->
            now().at("/retention/oldest_data_days").asDouble()
                > now().at("/retention/safe_days").asDouble(Double.NaN));
    assertThat(wearaid("status").succeeded().out()).contains("wearaid set retention incremental");
    assertThat(now().path("vertical_parity_pages").asLong(-1)).isZero();
    set("retention", "incremental");
    Await.until(() -> now().path("vertical_parity_pages").asLong() > 0);
    awaitMetric("wearaid_retention_vertical_parity_pages");
    awaitMetric("wearaid_retention_segments_total.*covered");

    assertHolds(daemon, image);
    long lazily = sum("ecc_write_back_pages");
    set("tecc-threshold", "12.5%");
    assertThat(now().at("/members/1/tecc_threshold").asDouble()).isEqualTo(0.125);
    assertHolds(daemon, image);
    assertThat(sum("ecc_write_back_pages")).isGreaterThan(10 * lazily + 100);
    awaitMetric("wearaid_emu_flash_written_bytes_total.*ecc_write_back");
    assertThat(metric("wearaid_emu_tecc_threshold_ratio")).isEqualTo(2 * 0.125);

    assertThat(now().at("/fsi/state").asText()).isEqualTo("off");
    assertThat(sum("dummy_bytes_written")).isZero();
    set("fsi", "2y");
    Await.until(
        () -> {
          Run.of("nbdcopy", "--flush", image, daemon.uri()).succeeded();
          return sum("dummy_bytes_written") > 16 * MIB && hasTakenTheLead(now());
        });
    JsonNode status = now();
    assertThat(status.at("/fsi/state").asText()).isIn("widening", "held");
    int early = earlySlot(status);
    JsonNode first = status.path("members").path(early);
    JsonNode second = status.path("members").path(1 - early);
    assertThat(first.path("life_used").asDouble())
        .isGreaterThan(second.path("life_used").asDouble());
    assertThat(first.path("wear_out").asText()).isLessThan(second.path("wear_out").asText());
    assertThat(first.path("wear_source").asText()).isEqualTo("emulator");
    awaitMetric("wearaid_member_dummy_written_bytes_total");
    awaitMetric("wearaid_fsi_projected_seconds");

    JsonNode plan = json(wearaid("plan", "--running", "--json"));
    assertThat(plan.path("members").asInt()).isEqualTo(2);
    assertThat(plan.path("data_bytes").asLong()).isEqualTo(8 * MIB);
    assertThat(plan.path("fsi_days").asDouble()).isEqualTo(730);
    assertThat(plan.path("life_used").asDouble())
        .isBetween(first.path("life_used").asDouble(), 1.0);
    assertThat(plan.path("write_bytes_per_day").asDouble()).isPositive();
    assertThat(plan.at("/levels/1/size_bytes")).isEqualTo(status.path("size_bytes"));
    JsonNode study = json(wearaid("model", "data-loss", "--running", "--missions", "2", "--json"));
    assertThat(study.path("placement").asText()).isEqualTo("log");
    assertThat(study.at("/levels/0/level")).isEqualTo(status.path("level"));
    assertThat(study.path("member_bytes")).isEqualTo(plan.path("member_bytes"));

    stop(daemon);
    assertHolds(start("serve", members), image);
    assertThat(now().path("settings").toString()).contains("\"fsi\":\"2y\"", "incremental");
    assertThat(sum("dummy_bytes_written")).isGreaterThan(16 * MIB);
    assertThat(now().at("/members/0/tecc_threshold").asDouble()).isEqualTo(0.125);
    Path spare = halfWorn("spare", 3);
    ask("add-spare", request().put("drive", spare.toString()));
    assertThat(now().at("/members/2/tecc_threshold").asDouble()).isEqualTo(0.125);
    ask("set", request().put("key", "tecc-threshold").put("value", "own"));
    assertThat(now().path("members").findValuesAsText("tecc_threshold")).containsOnly("0.7");
  }

  @Test
  void aSmartctlThatHangsOnOneDriveHoldsUpNeitherClientsNorTheOtherNorTheStop() throws IOException {
    List<Path> drives = new ArrayList<>();
    for (Path file : blanks("member", 2)) {
      drives.add(closeLater(LoopDevice.over(file, 512)).path());
    }
    Creation.create(new CreateOptions("volume", Level.MIRROR, 0.2), drives, false);
    Path programs = Files.createDirectory(folder.resolve("bin"));
    Path pid = folder.resolve("pid");
    FakeSmartctl.install(
        programs,
        "[ $3 = %s ] && exec echo '%s'\n%s"
            .formatted(drives.get(1), FakeSmartctl.nvmeReport(42), FakeSmartctl.hang(pid)));
    ProcessBuilder serve = command("serve", drives);
    serve.environment().merge("PATH", programs.toString(), (rest, first) -> first + ":" + rest);
    Served daemon = start(serve);

    Await.until(() -> Files.exists(pid) && now().at("/members/1/life_used").isNumber());
    assertHolds(daemon, store(daemon, 2 * MIB));
    JsonNode members = now().path("members");
    assertThat(members.at("/1/life_used").asDouble()).isBetween(0.42, 0.43);
    assertThat(members.at("/1/wear_source").asText()).isEqualTo("smart");
    assertThat(members.at("/0/life_used").isNull()).isTrue();
    assertThat(members.at("/0/wear_problem").isNull()).as("smartctl is still running").isTrue();

    ask("set", request().put("key", "endurance").put("value", "1G"));
    Await.until(() -> now().at("/members/0/wear_source").asText().equals("counted"));
    assertThat(now().at("/members/0/life_used").asDouble()).isBetween(0.001, 0.01);
    assertThat(now().at("/members/1/wear_source").asText()).isEqualTo("smart");
    stop(daemon);
    FakeSmartctl.awaitEnd(pid);
  }

  @Test
  void theDemoWearsItsDrivesByItself() throws IOException {
    assertError(wearaid("demo", "--wear", "--dir=kept"), 2, "overwrites");
    Served demo = start("demo", "--wear");
    assertThat(demo.nextLine()).startsWith("life used ").contains("fsi 30.0 days");
    assertThat(now().path("members")).allMatch(member -> member.path("life_used").asDouble() > 0);
    demo.signal("INT");
    demo.assertExit(0);
    assertThat(demo.log()).doesNotContainIgnoringCase("exception");
  }

  /** Its safe period is under three months. */
  private Path halfWorn(String name, long seed) throws IOException {
    Path file = folder.resolve(name);
    EmulatedSsd.create(
        file, DriveSpec.builder(64 * MIB, Preset.TLC).peCycles(200).seed(seed).build());
    try (EmulatedSsd ssd = EmulatedSsd.open(file, Access.READ_WRITE, Timing.STOPPED)) {
      ssd.addCycles(100);
      ssd.useUpErasedFlash();
    }
    return file;
  }

  private void set(String key, String value) throws IOException {
    assertThat(wearaid("set", key, value).succeeded().out()).startsWith(key + " is now " + value);
  }

  private long sum(String memberKey) throws IOException {
    return now().path("members").findValues(memberKey).stream().mapToLong(JsonNode::asLong).sum();
  }

  private void awaitMetric(String pattern) throws IOException {
    Await.until(() -> metric(pattern) > 0);
  }

  /** The sum of the series that start so. */
  private double metric(String pattern) throws IOException {
    return Prometheus.get(now().path("metrics_url").asText())
        .lines()
        .filter(line -> line.matches(pattern + ".*"))
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
        .sum();
  }

  private static int earlySlot(JsonNode status) {
    return status.at("/members/0/dummy_bytes_written").asLong()
            > status.at("/members/1/dummy_bytes_written").asLong()
        ? 0
        : 1;
  }

  /** The drives' own cleaning may put either ahead at first. */
  private static boolean hasTakenTheLead(JsonNode status) {
    JsonNode members = status.path("members");
    int early = earlySlot(status);
    return members.path(early).path("life_used").asDouble()
        > members.path(1 - early).path("life_used").asDouble();
  }
}
