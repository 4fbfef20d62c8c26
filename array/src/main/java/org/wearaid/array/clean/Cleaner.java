package org.wearaid.array.clean;

import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Agent;
import org.wearaid.array.log.Checkpointer;
import org.wearaid.array.log.Log;
import org.wearaid.array.log.Room;
import org.wearaid.array.map.Segment;
import org.wearaid.array.map.SegmentTable;
import org.wearaid.array.stripe.ReadVerdict;
import org.wearaid.block.Clock;

/**
 * Keeps some segments spare by emptying one victim at a time, and paces writers while it is behind.
 * Owned by the loop's lock.
 *
 * <p>Recovery replays every segment that is younger than the checkpoint, so those can be cleaned
 * only after another one. A victim whose pages cannot all be read is kept, and tried again in turn
 * with others.
 */
public final class Cleaner implements Agent {
  private static final long UNANSWERED_PAUSE_NANOS = 200_000_000;

  /** All that the choice of a victim depends on; while it stays the same there is no new choice. */
  private record Situation(long sequence, long checkpoint, int spare, boolean checkpointerIdle) {}

  private record Rescue(
      Segment segment, @Nullable List<Move> pages, CompletableFuture<ReadVerdict> done) {}

  private final Log log;
  private final SegmentTable table;
  private final Room room;
  private final Clock clock;
  private final KeptSegments kept;
  private final Checkpointer checkpointer;
  private final VictimPolicy policy;
  private final Bursts bursts;
  private final Pacer pacer;
  private @Nullable Evacuation evacuation;
  private @Nullable Situation lastSeen;
  private final Queue<Rescue> rescues = new ArrayDeque<>();
  private @Nullable Rescue rescue;
  private @Nullable Rescue refresh;
  private boolean cleanedLast;
  private boolean retriedLast;
  private long restsUntilNanos;
  private double gainPerPage;
  private boolean stopping;

  public Cleaner(Log log, Checkpointer checkpointer) {
    this.log = log;
    this.table = log.table();
    this.room = log.room();
    this.clock = log.stripes().roster().clock();
    this.restsUntilNanos = clock.nanoTime();
    this.kept = new KeptSegments(clock, log.stripes().roster().events(), room.headroom());
    this.checkpointer = checkpointer;
    this.policy = new VictimPolicy(room);
    this.bursts = new Bursts(room);
    this.pacer = new Pacer(room.segmentPages());
  }

  private int spare() {
    return room.spare(table) + table.condemnedCount();
  }

  /** Whether writers may add a page now. */
  public boolean admitsWriters() {
    return !isPacing() || pacer.admits(log.user().cellsUsed());
  }

  private boolean isPacing() {
    return evacuation != null && bursts.isShort(spare());
  }

  /**
   * Has pages of a segment moved to where they have full redundancy: those given, or with null all.
   * The result completes under the lock, with why any were left behind.
   */
  public CompletableFuture<ReadVerdict> rescue(Segment segment, @Nullable List<Move> pages) {
    Rescue wanted = new Rescue(segment, pages, new CompletableFuture<>());
    rescues.add(wanted);
    return wanted.done();
  }

  /**
   * Has all that can be read of a segment written anew. While space is short that takes turns with
   * cleaning. The result tells when it has happened, and only then may the next be asked for.
   */
  public CompletableFuture<ReadVerdict> refresh(Segment segment) {
    refresh = new Rescue(segment, null, new CompletableFuture<>());
    return refresh.done();
  }

  /** Starts nothing more. */
  public void stop() {
    stopping = true;
  }

  public boolean isIdle() {
    return evacuation == null;
  }

  @Override
  public int step() {
    Evacuation current = evacuation;
    if (current != null && stopping) {
      if (current.isReading()) {
        return 0;
      }
      current.abandon();
      evacuation = null;
      return 1;
    }
    if (stopping || log.problem() != null) {
      return 0;
    }
    if (!isPacing()) {
      pacer.restart(log.user().cellsUsed());
    }
    if (current == null) {
      if (!rescues.isEmpty() && spare() > 0) {
        return startRescue(rescues.remove());
      }
      Rescue waiting = spare() > 0 && isListable(refresh) ? refresh : null;
      int work = bursts.wantVictim(spare()) && (waiting == null || !cleanedLast) ? choose() : 0;
      return waiting != null && evacuation == null ? startRefresh(waiting) : work;
    }
    int movedBefore = current.pagesMoved();
    int work = checkpointer.admitsWriters() ? current.step() : 0;
    pacer.earn((current.pagesMoved() - movedBefore) * gainPerPage, log.user().cellsUsed());
    evacuation = current.isFinished() ? null : current;
    if (evacuation == null) {
      finished(current);
    }
    return work;
  }

  private void finished(Evacuation ended) {
    if (rescue != null) {
      rescue.done().complete(ended.verdict());
      rescue = null;
      return;
    }
    kept.add(ended.victim(), ended.verdict(), ended.unreadable());
    if (ended.verdict() == ReadVerdict.UNANSWERED) {
      restsUntilNanos = clock.nanoTime() + UNANSWERED_PAUSE_NANOS;
    }
  }

  private int startRescue(Rescue next) {
    if (next.segment().isCondemned()) {
      next.done().complete(ReadVerdict.FOUND);
    } else {
      rescue = next;
      gainPerPage = 0;
      evacuation = Evacuation.toRescue(log, next.segment(), next.pages());
    }
    return 1;
  }

  /** A segment that has just been sealed has its summary on the way. */
  private boolean isListable(@Nullable Rescue wanted) {
    return wanted != null
        && (!wanted.segment().isSealed()
            || wanted.segment().lastSequence() <= log.stripes().roster().durableSequence());
  }

  private int startRefresh(Rescue next) {
    refresh = null;
    cleanedLast = false;
    Segment segment = next.segment();
    if (segment.isCondemned() || segment.livePages() == 0) {
      next.done().complete(ReadVerdict.FOUND);
    } else {
      rescue = next;
      int gain =
          segment.lastSequence() <= table.checkpointSequence() ? room.gain(segment.livePages()) : 0;
      gainPerPage = (double) Math.max(0, gain) / segment.livePages();
      evacuation = Evacuation.toRefresh(log, segment);
    }
    return 1;
  }

  private int choose() {
    if (kept.isEmpty()) {
      return chooseNew();
    }
    if (spare() <= 0 && kept.awaitsAnswers()) {
      log.stripes().roster().stall().note("the cleaner cannot read what it must move");
    }
    if (clock.nanoTime() - restsUntilNanos < 0) {
      return 0;
    }
    Segment due = kept.due().filter(this::leavesRoomForKept).findFirst().orElse(null);
    int work = due == null || (retriedLast && kept.toGiveUp(due).isEmpty()) ? chooseNew() : 0;
    if (due != null && evacuation == null) {
      start(due);
      return 1;
    }
    return work;
  }

  /**
   * A victim may be left half moved, so one that is kept must always fit into what room remains.
   */
  private boolean leavesRoomForKept(Segment victim) {
    if (kept.isEmpty()) {
      return true;
    }
    int fewest = kept.fewestLivePages();
    return victim.livePages() <= fewest || room.fitsBoth(spare(), victim.livePages(), fewest);
  }

  private void start(Segment victim) {
    gainPerPage = (double) room.gain(victim.livePages()) / victim.livePages();
    evacuation = Evacuation.toEmpty(log, victim, kept.toGiveUp(victim));
    retriedLast = kept.contains(victim);
    lastSeen = null;
    cleanedLast = true;
  }

  private int chooseNew() {
    long sequence = log.sequencer().lastSequence();
    Situation now =
        new Situation(sequence, table.checkpointSequence(), spare(), checkpointer.isIdle());
    if (now.equals(lastSeen)) {
      return 0;
    }
    lastSeen = now;
    Best old = new Best();
    Best young = new Best();
    for (Iterator<Segment> all = table.inUse().iterator(); all.hasNext(); ) {
      Segment segment = all.next();
      if (segment.isSealed()
          && !segment.isMetadata()
          && !segment.isCondemned()
          && !kept.contains(segment)) {
        long age = sequence - segment.lastSequence();
        double score = policy.score(segment.livePages(), age, now.spare() < 0);
        (segment.lastSequence() <= now.checkpoint() ? old : young).offer(segment, score);
      }
    }
    boolean youngIsBetter = isWorthCheckpoint(young, old);
    if (youngIsBetter) {
      checkpointer.request();
    }
    Segment victim = old.segment;
    if (bursts.endAt(now.spare(), victim == null ? 0 : room.gain(victim.livePages()))) {
      return 1;
    }
    if (victim != null && (!youngIsBetter || now.spare() <= 0) && leavesRoomForKept(victim)) {
      start(victim);
    } else if (now.spare() <= 0 && !youngIsBetter && !kept.isEmpty()) {
      kept.starve();
    }
    return 1;
  }

  private boolean isWorthCheckpoint(Best young, Best old) {
    if (young.segment == null || old.segment == null) {
      return young.segment != null;
    }
    return young.score > old.score
        && policy.isWorthCheckpoint(
            young.segment.livePages(),
            young.count,
            old.segment.livePages(),
            checkpointer.costPages());
  }

  /** The segment with the highest score above 0, and how many share that score. */
  private static final class Best {
    @Nullable Segment segment;
    double score;
    int count;

    void offer(Segment candidate, double candidateScore) {
      if (candidateScore > score) {
        segment = candidate;
        score = candidateScore;
        count = 0;
      }
      count += candidateScore == score ? 1 : 0;
    }
  }
}
