package org.wearaid.array.log;

import java.util.HashSet;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.random.RandomGenerator;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Agent;
import org.wearaid.array.format.Checkpoint;
import org.wearaid.array.format.Epochs;
import org.wearaid.array.format.JournalRecord;
import org.wearaid.array.map.Journal;
import org.wearaid.array.map.Segment;
import org.wearaid.array.map.SegmentTable;
import org.wearaid.array.member.LabelKeeper;
import org.wearaid.model.amplification.LogCost;

/**
 * Decides when to take a checkpoint, and sees it through: written, flushed, named in every label,
 * and only then relied on. Owned by the loop's lock.
 */
public final class Checkpointer implements Agent {
  /** Replay reads the leaves that were changed. So many take 512 MiB, and a second or two. */
  private static final int MOST_TOUCHED_LEAVES = 1 << 17;

  /** Lets a few busy leaves gather changes, however little memory the map has. */
  private static final int EXTRA_POSSIBLE_RECORDS = 1 << 14;

  private static final long SHORTEST_WINDOW_PAGES = 1 << 18;
  private static final long LONGEST_WINDOW_PAGES = 1 << 22;
  private static final int EPOCHS_THAT_CALL_FOR_ONE = Epochs.MOST / 4;

  /** When the live pages have fallen to a quarter, and by so many, a checkpoint shrinks the map. */
  private static final int FEWEST_TRIMMED_PAGES = 1024;

  /** Memory off the heap goes back only in a full collection, which is worth its pause for this. */
  private static final long BYTES_WORTH_A_COLLECTION = 16 << 20;

  private final Log log;
  private final Journal journal;
  private final long mostRecords;
  private final long mostPossibleRecords;
  private final Flusher flusher;
  private final LabelKeeper labels;
  private final RandomGenerator random;

  private @Nullable CheckpointWriter writer;
  private @Nullable Checkpoint flushing;
  private @Nullable Checkpoint labelling;
  private long ticket;
  private long windowStartCells;
  private long windowStartTouches;
  private boolean wanted;
  private final Set<Segment> damaged = new HashSet<>();
  private long startedCount;
  private long settledCount;
  private long mostLivePages;
  private boolean emptiesJournal;
  private long givenUpAtStart;

  /** The number of the checkpoint after which every page has parity; 0 if none is needed. */
  private long parityCheckpoint;

  /**
   * Takes over after recovery.
   *
   * @param replayedCells how far the log already reaches beyond the last checkpoint
   */
  public Checkpointer(
      Log log, Flusher flusher, LabelKeeper labels, RandomGenerator random, long replayedCells) {
    this.log = log;
    this.journal = log.map().leaves().journal();
    this.mostRecords = log.map().leaves().budget().journalRecords();
    this.mostPossibleRecords =
        log.map().leaves().budget().recordsInMemory() + EXTRA_POSSIBLE_RECORDS;
    this.flusher = flusher;
    this.labels = labels;
    this.random = random;
    this.windowStartCells = -replayedCells;
    this.mostLivePages = log.map().livePages();
    if (log.lacksCheckpointParity()) {
      parityCheckpoint = 1;
      log.table().inUse().filter(Segment::isMetadata).forEach(damaged::add);
    }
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

  /** Asks for a checkpoint that needs nothing of any earlier one, and tells when it is settled. */
  public BooleanSupplier startAfresh() {
    emptiesJournal = true;
    log.table().inUse().filter(Segment::isMetadata).forEach(damaged::add);
    LongStream.range(0, SegmentTable.leafCount(log.stripes().geometry()))
        .forEach(log.table()::rewrite);
    long needed = startedCount + 1;
    return () -> settledCount >= needed;
  }

  private boolean isMostlyTrimmed() {
    long livePages = log.map().livePages();
    return livePages <= mostLivePages / 4 && mostLivePages - livePages >= FEWEST_TRIMMED_PAGES;
  }

  /** Whether one is needed even if nothing has been appended. */
  private boolean isOwed() {
    return !damaged.isEmpty()
        || isJournalCrowded()
        || isMostlyTrimmed()
        || log.map().hasUnsettledLoss();
  }

  /** Whether the journal has room for writers and the cleaner to change the map. */
  public boolean admitsWriters() {
    return (writer != null && !writer.hasSnapshot())
        ? writer.admitsChanges()
        : journal.size() < mostRecords && possibleRecords() < mostPossibleRecords;
  }

  private boolean isJournalCrowded() {
    return journal.size() >= mostRecords / 8 * 7
        || possibleRecords() >= mostPossibleRecords / 8 * 7;
  }

  /** A leaf that is all changed takes more memory as records, so to evict it would gain none. */
  private long possibleRecords() {
    return log.map().leaves().possibleRecords();
  }

  public boolean isIdle() {
    return writer == null && flushing == null && labelling == null;
  }

  /** Whether recovery would have nothing to replay, and no other reason calls for a checkpoint. */
  public boolean isCurrent() {
    return log.table().checkpointSequence() == log.sequencer().lastSequence()
        && !log.user().hasUnclosedChanges()
        && !isOwed();
  }

  /** At most about how many pages a checkpoint would take now. */
  public long costPages() {
    return log.room().checkpointPages(touchedLeaves());
  }

  /** How far the log grows before a checkpoint of so many changed pages of the map is due. */
  private static long windowPages(Room room, long changedPages) {
    long logPages = (long) room.segmentCount() * room.segmentPages();
    return Math.clamp(
        MergePlan.CHANGES_PER_LEAF * room.checkpointPages(changedPages),
        Math.min(SHORTEST_WINDOW_PAGES, logPages / 8),
        LONGEST_WINDOW_PAGES);
  }

  /**
   * The pages that checkpoints write for each one in the log, when random ones of so many leaves
   * are changed and memory is no limit.
   */
  public static double overhead(Room room, long leaves, long tableLeaves) {
    if (leaves < MOST_TOUCHED_LEAVES) {
      long window = windowPages(room, leaves);
      return (double) room.checkpointPages(LogCost.checkpointLeaves(leaves, window)) / window;
    }
    // The journal's length swings between three quarters and seven eighths of its room.
    double recordsPerLeaf = 13.0 / 16 * room.checkpoints().journalRecords() / leaves;
    return LogCost.journalledLeaves(recordsPerLeaf)
        + 1.0 / JournalRecord.PER_PAGE
        + (double) tableLeaves / MOST_TOUCHED_LEAVES;
  }

  private long cellsUsed() {
    return log.user().cellsUsed() + log.cleaner().cellsUsed();
  }

  private long touchedLeaves() {
    return log.map().leaves().touchCount() - windowStartTouches;
  }

  private boolean isDue() {
    return wanted
        || isOwed()
        || touchedLeaves() >= MOST_TOUCHED_LEAVES
        || cellsUsed() - windowStartCells >= windowPages(log.room(), touchedLeaves())
        || log.epochCount() >= EPOCHS_THAT_CALL_FOR_ONE;
  }

  @Override
  public int step() {
    mostLivePages = Math.max(mostLivePages, log.map().livePages());
    if (log.problem() != null) {
      return 0;
    }
    if (writer != null) {
      boolean hadSnapshot = writer.hasSnapshot();
      int work = writer.step();
      if (writer.hasSnapshot() && !hadSnapshot) {
        windowStartCells = cellsUsed();
        windowStartTouches = log.map().leaves().touchCount();
      }
      if (writer.isFinished()) {
        flushing = writer.result(random.nextLong());
        writer = null;
        ticket = flusher.request();
      }
      return work;
    } else if (flushing != null && flusher.isDone(ticket)) {
      log.publish(flushing);
      if (startedCount == parityCheckpoint) {
        log.noteCheckpointParity();
      }
      labelling = flushing;
      flushing = null;
      ticket = labels.request();
    } else if (labelling != null && labels.isDone(ticket)) {
      settle(labelling);
    } else if (isIdle() && isDue() && !isCurrent()) {
      start();
    } else {
      return 0;
    }
    return 1;
  }

  private void start() {
    MergePlan.Scope scope = MergePlan.Scope.BUSY_LEAVES;
    if (emptiesJournal || isMostlyTrimmed()) {
      scope = MergePlan.Scope.WHOLE_JOURNAL;
      mostLivePages = log.map().livePages();
    } else if (cellsUsed() - windowStartCells >= MergePlan.CHANGES_PER_LEAF * touchedLeaves()) {
      scope = MergePlan.Scope.CHANGED_LEAVES;
    }
    wanted = false;
    emptiesJournal = false;
    givenUpAtStart = log.map().givenUpCount();
    writer = new CheckpointWriter(log, scope, damaged);
    damaged.clear();
    startedCount++;
  }

  private void settle(Checkpoint labelled) {
    log.table().checkpointSettled(labelled.sequence());
    log.sequencer().confirm(labelled.sequence());
    log.map().givenUpSettled(givenUpAtStart);
    labelling = null;
    settledCount++;
    holdStreamsIfEpochsAreFull();
    if (log.map().leaves().dropEmptied() >= BYTES_WORTH_A_COLLECTION) {
      log.stripes().loop().defer(System::gc);
    }
  }

  /** An epoch without commits takes no room in the labels, however often the array is opened. */
  private void holdStreamsIfEpochsAreFull() {
    boolean full = log.epochCount() >= Epochs.MOST;
    log.user().hold(full);
    log.cleaner().hold(full);
  }
}
