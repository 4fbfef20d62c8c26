package org.wearaid.array.clean;

import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Agent;
import org.wearaid.array.log.Checkpointer;
import org.wearaid.array.log.Log;
import org.wearaid.array.log.Room;
import org.wearaid.array.map.Segment;
import org.wearaid.array.map.SegmentTable;
import org.wearaid.array.member.LabelKeeper;

/**
 * Keeps some segments spare by emptying one victim at a time, and paces writers while it is behind.
 * Owned by the loop's lock.
 *
 * <p>Recovery replays every segment that is younger than the checkpoint, so those can be cleaned
 * only after another one.
 */
public final class Cleaner implements Agent {
  /** All that the choice of a victim depends on; while it stays the same there is no new choice. */
  private record Situation(long sequence, long checkpoint, int spare, boolean checkpointerIdle) {}

  private record Rescue(
      Segment segment, @Nullable List<Move> pages, CompletableFuture<Boolean> done) {}

  private final Log log;
  private final SegmentTable table;
  private final Room room;
  private final LabelKeeper labels;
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
  private double gainPerPage;
  private boolean stopping;

  public Cleaner(Log log, LabelKeeper labels, Checkpointer checkpointer) {
    this.log = log;
    this.table = log.table();
    this.room = log.room();
    this.labels = labels;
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
   * The result tells when that has happened.
   */
  public BooleanSupplier rescue(Segment segment, @Nullable List<Move> pages) {
    Rescue wanted = new Rescue(segment, pages, new CompletableFuture<>());
    rescues.add(wanted);
    return wanted.done()::isDone;
  }

  /**
   * Has all that can be read of a segment written anew. While space is short that takes turns with
   * cleaning. The result tells when it has happened, and only then may the next be asked for.
   */
  public BooleanSupplier refresh(Segment segment) {
    refresh = new Rescue(segment, null, new CompletableFuture<>());
    return refresh.done()::isDone;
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
    if (evacuation == null && rescue != null) {
      rescue.done().complete(true);
      rescue = null;
    }
    return work;
  }

  private int startRescue(Rescue next) {
    if (next.segment().isCondemned()) {
      next.done().complete(true);
    } else {
      rescue = next;
      gainPerPage = 0;
      evacuation = Evacuation.toRescue(log, labels, next.segment(), next.pages());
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
      next.done().complete(true);
    } else {
      rescue = next;
      int gain =
          segment.lastSequence() <= table.checkpointSequence() ? room.gain(segment.livePages()) : 0;
      gainPerPage = (double) Math.max(0, gain) / segment.livePages();
      evacuation = Evacuation.toRefresh(log, labels, segment);
    }
    return 1;
  }

  private int choose() {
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
      if (segment.isSealed() && !segment.isMetadata() && !segment.isCondemned()) {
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
    if (victim != null && (!youngIsBetter || now.spare() <= 0)) {
      gainPerPage = (double) room.gain(victim.livePages()) / victim.livePages();
      evacuation = Evacuation.toEmpty(log, labels, victim);
      lastSeen = null;
      cleanedLast = true;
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
