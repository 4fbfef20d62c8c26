package org.wearaid.daemon.emu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wearaid.array.Drive;
import org.wearaid.block.Pending;
import org.wearaid.block.linux.Access;
import org.wearaid.daemon.control.ControlServer;
import org.wearaid.emu.Ageing;
import org.wearaid.emu.EmulatedSsd;
import org.wearaid.emu.Timing;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Preset;
import org.wearaid.emu.spec.Retention;
import org.wearaid.sim.experiment.Progress;

/** Orders on a file at rest, and over a control socket. */
class DriveOrderTest {
  private static final int PAGE = 4096;

  @TempDir Path folder;

  /** A drive with its first 32 pages written, in two superblocks of two blocks. */
  private DriveAddress drive(Retention retention) throws IOException {
    Path file = folder.resolve("ssd");
    EmulatedSsd.create(
        file,
        DriveSpec.builder(256 * PAGE, Preset.TLC)
            .chips(2)
            .pagesPerBlock(8)
            .overprovision(1.5)
            .retention(retention)
            .build());
    DriveAddress address = new DriveAddress(file, folder.resolve("control"));
    try (EmulatedSsd ssd = open(address)) {
      Pending written = new Pending();
      ssd.write(0, MemorySegment.ofArray(new byte[32 * PAGE]), written);
      written.await();
    }
    return address;
  }

  private static EmulatedSsd open(DriveAddress address) throws IOException {
    return EmulatedSsd.open(address.file(), Access.READ_WRITE, Timing.STOPPED);
  }

  private ControlServer hold(DriveAddress address, EmulatedSsd ssd) throws IOException {
    List<Drive> held = List.of(new Drive(address.file().toString(), ssd));
    return ControlServer.start(
        folder.resolve("control"), (_, request) -> DriveOrder.answer(request, held));
  }

  @Test
  void infoNamesItsSourceThePresetAndTheSafePeriod() throws IOException {
    DriveAddress address = drive(Retention.SCRUB);
    address.carryOut(DriveOrder.age(900, Duration.ZERO, false));
    JsonNode saved = address.info();
    assertThat(saved.path("source").asText()).isEqualTo("saved");
    assertThat(saved.at("/spec/preset").asText()).isEqualTo("tlc");
    assertThat(saved.at("/spec/error_model").asText()).isEqualTo("power-law");
    assertThat(saved.at("/spec/curve_cycles").asInt()).isEqualTo(10_000);
    // 900 of its 3,000 cycles are 3,000 on the curve, for which Park gives 192 days.
    assertThat(saved.path("safe_days").asDouble()).isCloseTo(192, withinPercentage(1));
    assertThat(saved.path("extended_safe_days").isNull()).isTrue();
    try (EmulatedSsd ssd = open(address);
        var _ = hold(address, ssd)) {
      assertThat(address.info().path("source").asText()).isEqualTo("live");
    }
  }

  @Test
  void aDaemonAgesOnlyWhileItsClientAsks() throws IOException {
    DriveAddress address = drive(Retention.SCRUB);
    try (EmulatedSsd ssd = open(address);
        var _ = hold(address, ssd)) {
      List<Integer> seen = new ArrayList<>();
      Progress leavesHalfway =
          (done, _) -> {
            seen.add(done);
            if (done >= 75) {
              throw new CancellationException();
            }
          };
      ssd.addCycles(2000);
      AgeingRun run =
          new AgeingRun(address, new Ageing(60, Duration.ofDays(400), true), Duration.ZERO);
      assertThatThrownBy(() -> run.run(leavesHalfway)).isInstanceOf(CancellationException.class);
      assertThat(seen).startsWith(0, 25, 50).isSorted();
      assertThat(ssd.info().age()).isBetween(Duration.ofDays(200), Duration.ofDays(300));

      Duration end = ssd.info().age().plusDays(400);
      assertThat(run.run(Progress.IGNORED).newlyUnreadablePages()).isZero();
      assertThat(ssd.info().age()).isEqualTo(end);
    }
  }

  @Test
  void ageingCountsOnlyThePagesThatItMadeUnreadable() throws IOException {
    DriveAddress address = drive(Retention.NONE);
    address.carryOut(DriveOrder.inject(List.of(0L), List.of(), List.of()));
    AgeingRun run = new AgeingRun(address, new Ageing(2900, Duration.ofDays(36_500), true));
    assertThat(run.run(Progress.IGNORED).newlyUnreadablePages()).isEqualTo(31);
  }

  @Test
  void injectionNamesWhatItHit() throws IOException {
    JsonNode hits =
        drive(Retention.NONE)
            .carryOut(
                DriveOrder.inject(List.of(21L * PAGE + 5), List.of(2L * PAGE), List.of())
                    .withChipsAt(List.of(3L * PAGE)))
            .path("hits");
    assertThat(hits.get(0).toString().replace('"', '\''))
        .isEqualTo(
            "{'fault':'page','chip':1,'block':1,'page':2,'live_pages':1,"
                + "'first_offset':86016,'last_offset':86016,'offsets':[86016]}");
    assertThat(hits.at("/1/offsets"))
        .extracting(offset -> offset.asInt() / PAGE)
        .containsExactly(0, 2, 4, 6, 8, 10, 12, 14);
    assertThat(hits.at("/2/chip").asInt()).isOne();
    assertThat(hits.at("/2/block").isNull()).isTrue();
    assertThat(hits.at("/2/live_pages").asInt()).isEqualTo(16);
  }

  @Test
  void infoCountsUnreadablePagesThatNoMoveHasComeUpon() throws IOException {
    DriveAddress address = drive(Retention.NONE);
    address.carryOut(DriveOrder.age(2900, Duration.ofDays(36_500), false));
    byte[] before = Files.readAllBytes(address.file());
    JsonNode saved = address.infoWithUnreadablePages();
    assertThat(saved.path("source").asText()).isEqualTo("saved");
    assertThat(saved.path("lost_pages").asInt(-1)).isZero();
    assertThat(saved.path("unreadable_pages").asInt()).isEqualTo(32);
    assertThat(address.file()).hasBinaryContent(before);
    try (EmulatedSsd ssd = open(address);
        var _ = hold(address, ssd)) {
      JsonNode live = address.infoWithUnreadablePages();
      assertThat(live.path("source").asText()).isEqualTo("live");
      assertThat(live.path("unreadable_pages").asInt()).isEqualTo(32);
    }
  }
}
