package org.wearaid.array.repair;

import java.util.Comparator;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Agent;
import org.wearaid.array.agent.Script;
import org.wearaid.array.format.ScrubState;
import org.wearaid.array.format.Tuning;
import org.wearaid.array.map.Segment;
import org.wearaid.array.member.LabelKeeper;
import org.wearaid.array.member.Member;

/**
 * Visits every segment, on demand and on a schedule, and saves its position in the labels. It gives
 * way to rebuilds. Owned by the loop's lock.
 */
public final class Scrubber implements Agent {
  /** With so many pages healed, more are likely to be wrong where nobody reads. */
  private static final int HEALED_PAGES_THAT_CALL_FOR_A_SCRUB = 256;

  private final Workshop shop;
  private final LabelKeeper labels;
  private final Throttle throttle;
  private final Supplier<BooleanSupplier> auditLabels;
  private final BooleanSupplier rebuilding;
  private final Script script;
  private final int segmentCount;
  private final long createdMillis;
  private ScrubState.Cursor cursor;
  private Tally tally = new Tally();
  private @Nullable Pass pass;
  private boolean interrupted;
  private Pass.Progress lastProgress = Pass.Progress.NONE;
  private long healedPages;
  private boolean stopping;

  Scrubber(
      Workshop shop,
      LabelKeeper labels,
      Throttle throttle,
      Supplier<BooleanSupplier> auditLabels,
      BooleanSupplier rebuilding) {
    this.shop = shop;
    this.labels = labels;
    this.throttle = throttle;
    this.auditLabels = auditLabels;
    this.rebuilding = rebuilding;
    this.script = new Script(shop.loop());
    this.segmentCount = shop.geometry().segmentCount();
    this.createdMillis = shop.log().stripes().spec().createdMillis();
    this.cursor = state().cursor();
  }

  private ScrubState state() {
    return labels.extensions().scrub();
  }

  public boolean isRunning() {
    return cursor.segmentsLeft() > 0;
  }

  /**
   * Starts a scrub, or has the one under way go on until it has come full circle. Returns a ticket
   * for the labels that say so.
   */
  public long start(String why) {
    if (!isRunning()) {
      shop.events().news("scrub started " + why);
      tally = new Tally();
    }
    interrupt();
    lastProgress = Pass.Progress.NONE;
    healedPages = 0;
    return save(cursor.nextSegment(), segmentCount);
  }

  /** Returns a ticket for the labels that say so. */
  public long cancel() {
    if (isRunning()) {
      shop.events().news("scrub cancelled");
    }
    interrupt();
    return rest(state().last());
  }

  void stop() {
    stopping = true;
  }

  boolean isIdle() {
    return pass == null && script.isIdle();
  }

  /** Hears of pages that reads had healed. Those that a scrub was yet to reach are no news. */
  void healed(Segment segment, long pageCount) {
    healedPages += distanceTo(segment.number()) < cursor.segmentsLeft() ? 0 : pageCount;
    if (healedPages >= HEALED_PAGES_THAT_CALL_FOR_A_SCRUB) {
      var _ = start("because reads met many wrong pages");
    }
  }

  void countLabels(Member member, int copies, boolean repaired) {
    if (isRunning()) {
      tally.add(member.slot(), copies, repaired);
    }
  }

  /** Ends the current pass. The next starts at the cursor. */
  private void interrupt() {
    script.cancel();
    if (pass != null && !interrupted) {
      advanceCursor(pass);
      pass.cancel();
      interrupted = true;
    }
  }

  @Override
  public int step() {
    int work = script.step();
    Pass current = pass;
    boolean halted = stopping || pause() != null;
    if (current == null) {
      return work + (halted || !script.isIdle() ? 0 : begin());
    }
    if (!interrupted && halted) {
      interrupt();
      saveAfterFlush();
    } else if (!interrupted && script.isIdle() && current.isFinished()) {
      script.when(auditLabels.get(), () -> script.when(shop.remedies().flush(), this::finish));
    } else if (!interrupted && script.isIdle() && current.endsLeg()) {
      advanceCursor(current);
      saveAfterFlush();
    }
    work += current.step();
    if (interrupted && current.isIdle()) {
      pass = null;
      work++;
    }
    return work;
  }

  /** A page that was passed over as dead could come back to life in a crash. */
  private void saveAfterFlush() {
    script.when(shop.remedies().flush(), () -> save(cursor.nextSegment(), cursor.segmentsLeft()));
  }

  private int begin() {
    if (!isRunning()) {
      long due = dueMillis();
      if (due == 0 || shop.clock().epochMillis() < due) {
        return 0;
      }
      var _ = start("on schedule");
    }
    List<Segment> left =
        shop.log()
            .table()
            .inUse()
            .filter(segment -> distanceTo(segment.number()) < cursor.segmentsLeft())
            .sorted(Comparator.comparingInt(segment -> distanceTo(segment.number())))
            .toList();
    long allPages = shop.log().table().inUse().mapToLong(Segment::livePages).sum();
    long earlierPages = allPages - left.stream().mapToLong(Segment::livePages).sum();
    pass =
        new Pass(shop, throttle, left, earlierPages, (_, _) -> true, Mending.Purpose.SCRUB, tally);
    interrupted = false;
    return 1;
  }

  private int distanceTo(int segment) {
    return Math.floorMod(segment - cursor.nextSegment(), segmentCount);
  }

  private void advanceCursor(Pass current) {
    lastProgress = current.progress();
    int done = current.isFinished() ? cursor.segmentsLeft() - 1 : distanceTo(current.nextSegment());
    cursor =
        new ScrubState.Cursor(
            (int) (((long) cursor.nextSegment() + done) % segmentCount),
            cursor.segmentsLeft() - done,
            cursor.repairedPages(),
            cursor.unrepairedPages());
  }

  /** The cursor keeps the counts from before this opening, and the tally those since. */
  private long save(int nextSegment, int segmentsLeft) {
    cursor =
        new ScrubState.Cursor(
            nextSegment, segmentsLeft, cursor.repairedPages(), cursor.unrepairedPages());
    var saved =
        new ScrubState.Cursor(nextSegment, segmentsLeft, repairedPages(), unrepairedPages());
    return record(new ScrubState(state().restedMillis(), state().last(), saved));
  }

  private void finish() {
    long lostPages = shop.log().map().lost().count();
    var result =
        new ScrubState.Result(
            shop.clock().epochMillis(), repairedPages(), unrepairedPages(), lostPages);
    String text = "scrub ended: %d pages repaired".formatted(repairedPages());
    if (unrepairedPages() == 0 && lostPages == 0) {
      shop.events().news(text);
      shop.roster().active().forEach(member -> member.setSuspect(false));
    } else {
      shop.events()
          .trouble("%s, %d not repaired, %d lost".formatted(text, unrepairedPages(), lostPages));
    }
    interrupted = true;
    var _ = rest(result);
  }

  private long rest(ScrubState.Result last) {
    cursor = ScrubState.Cursor.IDLE;
    return record(new ScrubState(shop.clock().epochMillis(), last, cursor));
  }

  private long record(ScrubState state) {
    return labels.record(labels.extensions().with(state));
  }

  /**
   * When the next starts by itself; 0 for never. A date in the future is taken for a wrong clock.
   */
  public long dueMillis() {
    long interval = labels.extensions().tuning().scrubIntervalMillis();
    long since = state().restedMillis() == 0 ? createdMillis : state().restedMillis();
    long now = shop.clock().epochMillis();
    return interval == Tuning.OFF ? 0 : since - interval > now ? now : since + interval;
  }

  public long repairedPages() {
    return cursor.repairedPages() + tally.repairedPages();
  }

  private long unrepairedPages() {
    return cursor.unrepairedPages() + tally.unrepairedPages();
  }

  public Pass.Progress progress() {
    return pass == null || interrupted
        ? new Pass.Progress(lastProgress.donePages(), lastProgress.totalPages(), -1)
        : pass.progress();
  }

  /** Why a scrub could not go on at the moment, or null. */
  public @Nullable String pause() {
    if (shop.log().problem() != null) {
      return "the array takes no writes";
    }
    return rebuilding.getAsBoolean() ? "a rebuild goes first" : null;
  }
}
