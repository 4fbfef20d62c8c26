package org.wearaid.array;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.Extensions;
import org.wearaid.array.format.Page;
import org.wearaid.array.format.Range;
import org.wearaid.array.format.ScrubState;
import org.wearaid.array.member.Events;
import org.wearaid.array.repair.Pass;
import org.wearaid.array.repair.Rebuild;
import org.wearaid.array.repair.Scrubber;
import org.wearaid.array.retention.Census;
import org.wearaid.array.retention.Periods;

/** Gathers what an array's repairs are doing, under the loop's lock. */
final class UpkeepReport {
  private UpkeepReport() {}

  static Upkeep of(OpenArray array) {
    Extensions stored = array.labels().extensions();
    Engine engine = array.engine();
    Scrubber scrubber = engine == null ? null : engine.repairs().scrubber();
    long dueMillis = scrubber == null || scrubber.isRunning() ? 0 : scrubber.dueMillis();
    int slow = array.watchdog().slowSlots();
    return new Upkeep(
        new Settings(stored),
        array.rebuilds().stream().filter(r -> !r.isSpare()).map(UpkeepReport::of).toList(),
        scrubber == null || !scrubber.isRunning() ? null : of(scrubber),
        of(stored.scrub().last()),
        dueMillis == 0 ? null : Instant.ofEpochMilli(dueMillis),
        IntStream.range(0, Integer.SIZE).filter(slot -> (slow >>> slot & 1) != 0).boxed().toList(),
        lost(array),
        array.roster().events().latest().stream().map(UpkeepReport::of).toList());
  }

  static List<Upkeep.Extent> lost(OpenArray array) {
    return extents(array.log().map().lost().ranges(Extensions.MOST_LOST_RANGES));
  }

  static List<Upkeep.Extent> extents(List<Range> ranges) {
    return ranges.stream()
        .map(r -> new Upkeep.Extent(r.firstAddress() * Page.BYTES, r.pageCount() * Page.BYTES))
        .toList();
  }

  static Upkeep.Progress of(Pass.Progress progress) {
    return new Upkeep.Progress(
        progress.donePages() * Page.BYTES,
        progress.totalPages() * Page.BYTES,
        progress.nanosLeft() < 0 ? null : Duration.ofNanos(progress.nanosLeft()));
  }

  private static Upkeep.Rebuild of(Rebuild rebuild) {
    return new Upkeep.Rebuild(
        rebuild.member().slot(),
        Objects.requireNonNull(rebuild.member().path()),
        rebuild.isReturning(),
        of(rebuild.progress()),
        rebuild.pause());
  }

  private static Upkeep.Scrub of(Scrubber scrubber) {
    return new Upkeep.Scrub(of(scrubber.progress()), scrubber.repairedPages(), scrubber.pause());
  }

  private static Upkeep.@Nullable ScrubResult of(ScrubState.Result last) {
    return last.endedMillis() == 0
        ? null
        : new Upkeep.ScrubResult(
            Instant.ofEpochMilli(last.endedMillis()),
            last.repairedPages(),
            last.unrepairedPages(),
            last.lostPages());
  }

  private static Upkeep.Event of(Events.Event event) {
    return new Upkeep.Event(
        Instant.ofEpochMilli(event.timeMillis()), event.isTrouble(), event.text());
  }

  static RetentionReport retention(OpenArray array) {
    Census census = array.census();
    Engine engine = array.engine();
    int parities = array.labels().extensions().care().parities();
    Optional<Periods> periods = census.shortestPeriods();
    return new RetentionReport(
        periods.map(shortest -> Duration.ofMillis(shortest.safeMillis())).orElse(null),
        periods.map(shortest -> Duration.ofMillis(shortest.millis(parities))).orElse(null),
        census.oldestAge().orElse(null),
        census.parityPages(),
        census.dueCount(),
        engine == null ? 0 : engine.keeper().coveredCount(),
        engine == null ? 0 : engine.keeper().refreshedCount(),
        engine == null ? 0 : engine.keeper().rewrittenCount());
  }
}
