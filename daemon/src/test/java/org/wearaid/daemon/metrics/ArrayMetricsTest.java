package org.wearaid.daemon.metrics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wearaid.array.ArrayStatus.Member;
import org.wearaid.array.ArrayStatus.MemberState;
import org.wearaid.block.BlockDevice;
import org.wearaid.block.Completion;
import org.wearaid.block.Pending;
import org.wearaid.block.testing.Programs;
import org.wearaid.block.testing.Run;
import org.wearaid.emu.EmulatedSsd;
import org.wearaid.emu.VirtualClock;

class ArrayMetricsTest {
  private static final String DURATION = "wearaid_volume_request_duration_seconds";

  private final VirtualClock clock = new VirtualClock();
  private final ArrayMetrics metrics = new ArrayMetrics("tank", clock, () -> 7);

  @Test
  void promtoolAcceptsEveryMetricAndTheManualListsJustThose(@TempDir Path folder)
      throws IOException {
    BlockDevice _ = metrics.timed(Readings.ssd());
    metrics.update(Readings.busy());
    String scrape = metrics.scrape();

    List<String> names = matches("# TYPE (\\w+)", scrape);
    for (Metric metric : Metric.values()) {
      assertThat(names).anyMatch(name -> name.startsWith(metric.meterName().replace('.', '_')));
    }
    String manual = Files.readString(Path.of("../docs/monitoring.md"));
    assertThat(matches("(?m)^\\| `(wearaid_\\w+)`", manual))
        .containsExactlyInAnyOrderElementsOf(names);
    String rules = Files.readString(Path.of("../monitoring/prometheus/wearaid.rules.yml"));
    assertThat(matches("(wearaid_\\w+)", rules)).isNotEmpty().isSubsetOf(names);

    Path file = Files.writeString(folder.resolve("scrape"), scrape);
    Run.of(
            Run.command(Programs.require("promtool"), "check", "metrics")
                .redirectInput(file.toFile()))
        .succeeded();
  }

  @Test
  void aReadingIsShownInBaseUnitsAndWhatIsUnknownIsLeftOut() {
    metrics.update(Readings.busy());
    assertThat(metrics.scrape().lines())
        .contains(
            "wearaid_array_state{array=\"tank\",state=\"rebuilding\"} 1.0",
            "wearaid_array_state{array=\"tank\",state=\"healthy\"} 0.0",
            "wearaid_array_written_bytes_total{array=\"tank\",cause=\"parity\"} 500.0",
            "wearaid_array_write_amplification_ratio{array=\"tank\"} 2.0",
            "wearaid_array_written_bytes_total{array=\"tank\",cause=\"dummy\"} 140.0",
            "wearaid_fsi_state{array=\"tank\",state=\"out_of_reach\"} 1.0",
            "wearaid_fsi_projected_seconds{array=\"tank\"} 3600.0",
            "wearaid_member_time_left_seconds{array=\"tank\",path=\"/ssd\",slot=\"0\"} 86400.0",
            "wearaid_retention_policy{array=\"tank\",policy=\"incremental\"} 1.0",
            "wearaid_retention_extended_safe_period_seconds{array=\"tank\"} 172800.0",
            "wearaid_retention_segments_total{action=\"refreshed\",array=\"tank\"} 3.0",
            "wearaid_member_slow{array=\"tank\",path=\"/ssd\",slot=\"0\"} 1.0",
            "wearaid_member_state{array=\"tank\",path=\"\",slot=\"2\",state=\"missing\"} 1.0",
            "wearaid_member_deleted{array=\"tank\",path=\"/a \\\"spare\\\"\",slot=\"\"} 1.0",
            "wearaid_rebuild_time_left_seconds{array=\"tank\",path=\"/new\",slot=\"1\"} 120.0",
            "wearaid_member_state{array=\"tank\",path=\"/slc\",slot=\"cache0\",state=\"active\"} 1.0",
            "wearaid_cache_dirty_bytes{array=\"tank\"} 700.0",
            "wearaid_cache_lookup_bytes_total{array=\"tank\",operation=\"write\",result=\"hit\"} 40.0",
            "wearaid_cache_threshold{array=\"tank\",operation=\"read\",policy=\"split\"} 0.2",
            "wearaid_tier_time_left_seconds{array=\"tank\",tier=\"storage\"} 86400.0",
            "wearaid_log_dropped_lines_total{array=\"tank\"} 7.0",
            "wearaid_scrub_paused{array=\"tank\"} 1.0");
    assertThat(matches("wearaid_member_life_used_ratio\\{.*path=\"(.*)\",", metrics.scrape()))
        .containsExactly("/ssd");
  }

  @Test
  void seriesEndWithTheirDriveOrRepairAndMayStartAgain() {
    metrics.update(Readings.busy());
    String before = metrics.scrape();
    metrics.update(Readings.idle(new Member(0, "/other", MemberState.ACTIVE, 0, 0, 0)));
    assertThat(metrics.scrape())
        .contains("/other", "wearaid_scrub_running{array=\"tank\"} 0.0")
        .doesNotContain("/ssd", "wearaid_rebuild", "wearaid_scrub_done", "amplification");

    metrics.update(Readings.busy());
    assertThat(matches("(?m)^(wearaid_.*) ", metrics.scrape()))
        .containsExactlyInAnyOrderElementsOf(matches("(?m)^(wearaid_.*) ", before));
  }

  @Test
  void aCountThatIsKeptOnTheDrivesStartsAtZeroAndNeverFalls() {
    for (long storedBytes : List.of(9000L, 9100L, 50L, 70L)) {
      metrics.update(Readings.idle(new Member(0, "/a", MemberState.ACTIVE, storedBytes, 0, 3)));
    }
    assertThat(metrics.scrape().lines())
        .contains(
            "wearaid_member_written_bytes_total{array=\"tank\",path=\"/a\",slot=\"0\"} 120.0",
            "wearaid_member_read_errors_total{array=\"tank\",path=\"/a\",slot=\"0\"} 3.0");
  }

  @Test
  void aScrapeTellsTheAgeOfItsReading() {
    metrics.update(Readings.busy());
    clock.advance(Duration.ofSeconds(90));
    assertThat(metrics.scrape()).contains("wearaid_sample_age_seconds{array=\"tank\"} 90.0");
    metrics.update(Readings.busy());
    assertThat(metrics.scrape()).contains("wearaid_sample_age_seconds{array=\"tank\"} 0.0");
  }

  @Test
  void requestsReachTheVolumeAndAreCountedByOperation() throws IOException {
    try (EmulatedSsd ssd = Readings.ssd()) {
      BlockDevice timed = metrics.timed(ssd);
      byte[] bytes = {1, 2, 3, 4, 5};
      await(done -> timed.write(0, MemorySegment.ofArray(bytes), done));
      await(done -> timed.writeZeroes(1, 1, false, done));
      await(done -> timed.writeZeroes(3, 2, true, done));
      await(done -> timed.discard(4096, 4096, done));
      await(timed::flush);
      await(done -> timed.read(0, MemorySegment.ofArray(bytes), done));
      assertThat(bytes).containsExactly(1, 0, 3, 0, 0);
      assertThatIOException()
          .isThrownBy(() -> await(done -> timed.read(-1, MemorySegment.ofArray(bytes), done)));
    }
    assertThat(metrics.scrape().lines())
        .contains(
            DURATION + "_count{array=\"tank\",operation=\"read\"} 2",
            DURATION + "_count{array=\"tank\",operation=\"flush\"} 1",
            "wearaid_volume_request_bytes_total{array=\"tank\",operation=\"read\"} 5.0",
            "wearaid_volume_request_bytes_total{array=\"tank\",operation=\"write\"} 5.0",
            "wearaid_volume_request_bytes_total{array=\"tank\",operation=\"zero\"} 1.0",
            "wearaid_volume_request_bytes_total{array=\"tank\",operation=\"trim\"} 4098.0",
            "wearaid_volume_request_errors_total{array=\"tank\",operation=\"read\"} 1.0",
            "wearaid_volume_request_errors_total{array=\"tank\",operation=\"write\"} 0.0")
        .noneMatch(line -> line.contains("bytes_total") && line.contains("flush"));
  }

  @Test
  void aRequestIsTimedUntilItCompletes() throws IOException {
    try (EmulatedSsd ssd = Readings.ssd()) {
      Object slow =
          Proxy.newProxyInstance(
              BlockDevice.class.getClassLoader(),
              new Class<?>[] {BlockDevice.class},
              (_, method, arguments) -> {
                clock.advance(Duration.ofMillis(3));
                return method.invoke(ssd, arguments);
              });
      await(metrics.timed((BlockDevice) slow)::flush);
    }
    assertThat(metrics.scrape().lines())
        .contains(
            DURATION + "_bucket{array=\"tank\",operation=\"flush\",le=\"0.0025\"} 0",
            DURATION + "_bucket{array=\"tank\",operation=\"flush\",le=\"0.005\"} 1",
            DURATION + "_sum{array=\"tank\",operation=\"flush\"} 0.003");
  }

  private static List<String> matches(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().map(match -> match.group(1)).toList();
  }

  private static void await(Consumer<Completion> request) throws IOException {
    Pending pending = new Pending();
    request.accept(pending);
    pending.await();
  }
}
