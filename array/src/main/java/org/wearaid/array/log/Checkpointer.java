package org.wearaid.array.log;

import java.util.HashSet;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Agent;
import org.wearaid.array.format.Checkpoint;
import org.wearaid.array.format.Epochs;
import org.wearaid.array.map.Segment;
import org.wearaid.array.member.LabelKeeper;

/**
 * Decides when to take a checkpoint, and sees it through: written, flushed, named in every label,
 * and only then relied on. Owned by the loop's lock.
 */
public final class Checkpointer implements Agent {
  /**
   * The log grows by this many pages for each that a checkpoint writes, within the limits below.
   */
  private static final int PAGES_PER_CHANGED_PAGE = 32;

  private static final int MOST_PRESERVED_LEAVES = 1024;
  private static final long SHORTEST_WINDOW_PAGES = 1 << 18;
  private static final long LONGEST_WINDOW_PAGES = 1 << 22;
  private static final int EPOCHS_THAT_CALL_FOR_ONE = Epochs.MOST / 4;

  private final Log log;
  private final Flusher flusher;
  private final LabelKeeper labels;
  private final RandomGenerator random;

  private @Nullable CheckpointWriter writer;
  private @Nullable Checkpoint flushing;
  private @Nullable Checkpoint labelling;
  private long ticket;
  private long windowStartCells;
  private boolean wanted;
  private final Set<Segment> damaged = new HashSet<>();
  private long startedCount;
  private long settledCount;

  /**
   * Takes over after recovery.
   *
   * @param replayedCells how far the log already reaches beyond the last checkpoint
   */
  public Checkpointer(
      Log log, Flusher flusher, LabelKeeper labels, RandomGenerator random, long replayedCells) {
    this.log = log;
    this.flusher = flusher;
    this.labels = labels;
    this.random = random;
    this.windowStartCells = -replayedCells;
    holdStreamsIfEpochsAreFull();
  }

  /** Asks for a checkpoint, unless one is under way or there is nothing new. */
  public void request() {
    wanted |= isIdle() && !isCurrent();
  }

  /**
   * Asks for a checkpoint after which recovery needs nothing that a segment holds now. The result
   * tells when that has happened.
   */
  public BooleanSupplier leaveBehind(Segment segment) {
    damaged.add(segment);
    long needed = startedCount + 1;
    return () -> settledCount >= needed;
  }

  /**
   * Whether writers may go on. Each page they change can cost a running checkpoint the copy of a
   * leaf.
   */
  public boolean admitsWriters() {
    return writer == null || writer.preservedCount() < MOST_PRESERVED_LEAVES;
  }

  public boolean isIdle() {
    return writer == null && flushing == null && labelling == null;
  }

  /** Whether recovery would have nothing to replay. */
  public boolean isCurrent() {
    return log.table().checkpointSequence() == log.sequencer().lastSequence()
        && !log.user().hasUnclosedChanges()
        && damaged.isEmpty();
  }

  /** About how many pages a checkpoint would take now. */
  public long costPages() {
    return log.room().checkpointPages(log.map().tree().changedCount());
  }

  /** How far the log grows before a checkpoint of so many changed pages of the map is due. */
  public static long windowPages(Room room, long changedPages) {
    long logPages = (long) room.segmentCount() * room.segmentPages();
    return Math.clamp(
        PAGES_PER_CHANGED_PAGE * room.checkpointPages(changedPages),
        Math.min(SHORTEST_WINDOW_PAGES, logPages / 8),
        LONGEST_WINDOW_PAGES);
  }

  private long cellsUsed() {
    return log.user().cellsUsed() + log.cleaner().cellsUsed();
  }

  private boolean isDue() {
    long window = windowPages(log.room(), log.map().tree().changedCount());
    return wanted
        || !damaged.isEmpty()
        || cellsUsed() - windowStartCells >= window
        || log.epochCount() >= EPOCHS_THAT_CALL_FOR_ONE;
  }

  @Override
  public int step() {
    if (log.problem() != null) {
      return 0;
    }
    if (writer != null) {
      int work = writer.step();
      if (writer.isFinished()) {
        flushing = writer.result(random.nextLong());
        writer = null;
        ticket = flusher.request();
      }
      return work;
    } else if (flushing != null && flusher.isDone(ticket)) {
      log.publish(flushing);
      labelling = flushing;
      flushing = null;
      ticket = labels.request();
    } else if (labelling != null && labels.isDone(ticket)) {
      log.table().checkpointSettled(labelling.sequence());
      labelling = null;
      settledCount++;
      holdStreamsIfEpochsAreFull();
    } else if (isIdle() && isDue() && !isCurrent()) {
      wanted = false;
      writer = new CheckpointWriter(log, damaged);
      damaged.clear();
      startedCount++;
      windowStartCells = cellsUsed();
    } else {
      return 0;
    }
    return 1;
  }

  /** An epoch without commits takes no room in the labels, however often the array is opened. */
  private void holdStreamsIfEpochsAreFull() {
    boolean full = log.epochCount() >= Epochs.MOST;
    log.user().hold(full);
    log.cleaner().hold(full);
  }
}
