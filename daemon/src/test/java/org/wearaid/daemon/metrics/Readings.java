package org.wearaid.daemon.metrics;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.wearaid.array.ArrayStatus;
import org.wearaid.array.ArrayStatus.Member;
import org.wearaid.array.ArrayStatus.MemberState;
import org.wearaid.array.ArrayStatus.State;
import org.wearaid.array.CacheStatus;
import org.wearaid.array.MapReport;
import org.wearaid.array.RetentionReport;
import org.wearaid.array.Settings;
import org.wearaid.array.StaleReport;
import org.wearaid.array.Traffic;
import org.wearaid.array.Upkeep;
import org.wearaid.array.WearReport;
import org.wearaid.emu.EmulatedSsd;
import org.wearaid.emu.VirtualClock;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Preset;
import org.wearaid.erasure.Level;
import org.wearaid.model.wear.WearSource;

/** Arrays to show. */
final class Readings {
  private static final String SPARE = "/a \"spare\"";

  private Readings() {}

  static EmulatedSsd ssd() {
    return EmulatedSsd.inMemory(
        DriveSpec.builder(64 << 20, Preset.MLC).build(), new VirtualClock());
  }

  /** One that has every metric. */
  static Reading busy() {
    Upkeep.Progress progress = new Upkeep.Progress(10, 40, Duration.ofMinutes(2));
    return new Reading(
        status(
            State.REBUILDING,
            new Member(0, "/ssd", MemberState.ACTIVE, 700, 2, 3),
            new Member(1, "/new", MemberState.REBUILDING, 10, 0, 0),
            new Member(2, null, MemberState.MISSING, 700, 0, 0),
            new Member(-1, SPARE, MemberState.SPARE, 0, 0, 0)),
        new Upkeep(
            Settings.DEFAULT.withFsi(Duration.ofDays(30)),
            List.of(new Upkeep.Rebuild(1, "/new", false, progress, null)),
            new Upkeep.Scrub(progress, 0, "a rebuild comes first"),
            new Upkeep.ScrubResult(Instant.EPOCH, 2, 0, 0),
            null,
            List.of(0),
            List.of(),
            List.of()),
        new Traffic(1000, 500, 200, 100, 50, 10, 140),
        new WearReport(
            List.of(
                new WearReport.Member(
                    "/ssd",
                    0.25,
                    WearSource.EMULATOR,
                    Duration.ofSeconds(3),
                    Duration.ofDays(1),
                    140,
                    0),
                new WearReport.Member("/new", null, null, null, null, 0, null)),
            new WearReport.Separation(
                WearReport.State.OUT_OF_REACH, Duration.ofHours(1), 0.1, 1, null)),
        new RetentionReport(
            Duration.ofDays(1), Duration.ofDays(2), Duration.ofHours(2), 6, 1, 2, 3, 4),
        new MapReport(9000, 8000, 20_000, 7, 60),
        new StaleReport(0, List.of(), List.of()),
        Map.of("/ssd", new Reading.Emulated(ssd().info(), 0.5)),
        Set.of(SPARE),
        new CacheStatus(
            CacheStatus.State.WRITE_BACK,
            null,
            true,
            false,
            900,
            800,
            700,
            60,
            50,
            40,
            30,
            20,
            0.2,
            0.5,
            null),
        idle(new Member(0, "/slc", MemberState.ACTIVE, 0, 0, 0)));
  }

  static Reading idle(Member member) {
    return new Reading(
        status(State.HEALTHY, member),
        new Upkeep(Settings.DEFAULT, List.of(), null, null, null, List.of(), List.of(), List.of()),
        new Traffic(0, 0, 0, 0, 0, 0, 0),
        new WearReport(
            List.of(), new WearReport.Separation(WearReport.State.OFF, null, 0, 1, null)),
        new RetentionReport(null, null, null, 0, 0, 0, 0, 0),
        new MapReport(0, 0, 0, 0, 0),
        new StaleReport(0, List.of(), List.of()),
        Map.of(),
        Set.of(),
        null,
        null);
  }

  private static ArrayStatus status(State state, Member... members) {
    UUID id = new UUID(1, 2);
    List<String> ignored = List.of();
    return new ArrayStatus(
        "tank", id, Level.RAID6, state, 0, null, 4096, 0, 0, 0, 0, 0.2, List.of(members), ignored);
  }
}
