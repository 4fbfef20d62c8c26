package org.wearaid.array.retention;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Agent;
import org.wearaid.array.agent.Script;
import org.wearaid.array.clean.Cleaner;
import org.wearaid.array.format.Care;
import org.wearaid.array.log.Log;
import org.wearaid.array.map.Segment;
import org.wearaid.array.member.Calendar;
import org.wearaid.array.member.Member;
import org.wearaid.array.repair.Covering;
import org.wearaid.array.repair.Repairs;
import org.wearaid.array.repair.Workshop;
import org.wearaid.array.stripe.Covers;
import org.wearaid.array.stripe.ReadVerdict;
import org.wearaid.block.Clock;

/**
 * Does what the {@link Census} finds due, a segment at a time, the oldest first. It yields to
 * clients as a scrub does, and waits for rebuilds. Owned by the loop's lock.
 */
public final class Keeper implements Agent {
  private static final long FIRST_PAUSE_NANOS = 60_000_000_000L;
  private static final long LONGEST_PAUSE_NANOS = 1440 * FIRST_PAUSE_NANOS;

  /** The wait of a segment for which the last attempt did not help, as when a page is lost. */
  private record Pause(long startNanos, long nanos) {}

  private final Workshop shop;
  private final Log log;
  private final Clock clock;
  private final Census census;
  private final Repairs repairs;
  private final Cleaner cleaner;
  private final Supplier<Care> care;
  private final Script script;
  private final Map<Segment, Pause> paused = new HashMap<>();
  private @Nullable Covering covering;
  private boolean moving;
  private long coveredCount;
  private long refreshedCount;
  private long rewrittenCount;
  private boolean stopping;

  public Keeper(
      Workshop shop, Census census, Repairs repairs, Cleaner cleaner, Supplier<Care> care) {
    this.shop = shop;
    this.log = shop.log();
    this.clock = shop.environment().clock();
    this.census = census;
    this.repairs = repairs;
    this.cleaner = cleaner;
    this.care = care;
    this.script = new Script(log.stripes().loop());
  }

  @Override
  public int step() {
    int work = (covering == null ? 0 : covering.step()) + script.step();
    if (moving) {
      repairs.throttle().working();
    }
    if (stopping || !script.isIdle() || log.problem() != null) {
      return work;
    }
    if (census.hasSweptAgain() && startOnMetadata()) {
      return 1;
    }
    if (!census.hasDue()
        || repairs.rebuilder().isRebuilding()
        || repairs.throttle().mostInFlight() == 0) {
      return work;
    }
    Segment next = census.pollDue();
    if (next != null && !isPaused(next)) {
      start(next, census.needOf(next));
    }
    return 1;
  }

  private boolean startOnMetadata() {
    Calendar calendar = log.calendar();
    if (census.isMetadataDue()) {
      long startMillis = calendar.nowMillis();
      List<BooleanSupplier> left =
          log.table()
              .inUse()
              .filter(Segment::isMetadata)
              .map(shop.remedies()::leaveBehind)
              .toList();
      script.when(
          () -> left.stream().allMatch(BooleanSupplier::getAsBoolean),
          () -> {
            calendar.setMetadataMillis(startMillis);
            saveCalendar();
          });
    } else if (calendar.needsSaving()) {
      saveCalendar();
    }
    return !script.isIdle();
  }

  private void saveCalendar() {
    script.when(shop.remedies().probe(), () -> {});
  }

  private void start(Segment segment, Need need) {
    switch (need) {
      case NOTHING -> {}
      case VERTICAL_PARITY -> cover(segment);
      case REFRESH, REWRITE -> move(segment, need);
    }
  }

  private void cover(Segment segment) {
    Covers covers = log.stripes().covers();
    if (!covers.mayExist(segment)) {
      // No opening looks for headers until the labels say so. The next sweep finds it again.
      log.calendar().noteVerticalParity();
      saveCalendar();
      return;
    }
    if (!covers.claim(segment)) {
      return;
    }
    List<Member> bare = census.membersWith(segment, 0);
    Covering started = new Covering(shop, repairs.throttle(), segment, bare, care.get().parities());
    covering = started;
    script.when(
        started::hasEnded,
        () -> {
          covering = null;
          covers.release(segment, log.stripes());
          coveredCount += started.covered().isEmpty() ? 0 : 1;
          ended(segment, started.covered().size() == bare.size());
        });
  }

  private void move(Segment segment, Need why) {
    boolean wasOpen = !segment.isSealed();
    long startMillis = log.calendar().nowMillis();

    moving = true;
    CompletableFuture<ReadVerdict> moved = cleaner.refresh(segment);
    script.when(
        moved::isDone,
        () -> {
          // One that is being filled is not emptied, but all in it is now young.
          boolean renewed = wasOpen && moved.join() == ReadVerdict.FOUND;
          if (renewed && !segment.isCondemned()) {
            log.table().renew(segment, startMillis);
          }
          boolean done = renewed || segment.livePages() == 0;
          refreshedCount += done && why == Need.REFRESH ? 1 : 0;
          rewrittenCount += done && why == Need.REWRITE ? 1 : 0;
          ended(segment, done);
        });
  }

  private void ended(Segment segment, boolean helped) {
    moving = false;
    paused.keySet().removeIf(Segment::isCondemned);
    Pause earlier = paused.remove(segment);
    if (!helped) {
      long nanos = earlier == null ? FIRST_PAUSE_NANOS : 2 * earlier.nanos();
      paused.put(segment, new Pause(clock.nanoTime(), Math.min(nanos, LONGEST_PAUSE_NANOS)));
    }
  }

  private boolean isPaused(Segment segment) {
    Pause pause = paused.get(segment);
    return pause != null && clock.nanoTime() - pause.startNanos() < pause.nanos();
  }

  public long coveredCount() {
    return coveredCount;
  }

  public long refreshedCount() {
    return refreshedCount;
  }

  public long rewrittenCount() {
    return rewrittenCount;
  }

  /** Starts nothing more. A refresh ends with the cleaner. */
  public void stop() {
    stopping = true;
    if (covering != null) {
      covering.cancel();
    }
  }

  public boolean isIdle() {
    return covering == null;
  }
}
