package org.wearaid.array.log;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.Checkpoint;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.format.Epochs;
import org.wearaid.array.format.LogState;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Page;
import org.wearaid.array.format.Safeguards;
import org.wearaid.array.format.Summary;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.map.Segment;
import org.wearaid.array.map.SegmentTable;
import org.wearaid.array.member.Calendar;
import org.wearaid.array.member.Roster;
import org.wearaid.array.stripe.Stripes;
import org.wearaid.erasure.Code;

/** The three streams, and what the labels are to say of them. Owned by the loop's lock. */
public final class Log {
  private final Stream.Shared shared;
  private final Stream user;
  private final Stream cleaner;
  private final Stream metadata;
  private Checkpoint checkpoint;
  private Epochs epochs;
  private long userBytes;
  private long writtenBackBytes;
  private final AtomicLong absorbedBytes = new AtomicLong();
  private long cleanerBytes;
  private boolean ended;
  private boolean checkpointHasParity;
  private boolean pagesMayBeOld;

  /** Goes on from a recovered state, whose last epoch is the new one. */
  public Log(
      Stream.Shared shared,
      LogState state,
      StreamEnd user,
      StreamEnd cleaner,
      StreamEnd metadata,
      Safeguards found) {
    this.checkpointHasParity = found.checkpointHasParity();
    this.pagesMayBeOld = found.pagesMayBeOld();
    this.shared = shared;
    this.user = new Stream(shared, user);
    this.cleaner = new Stream(shared, cleaner);
    this.metadata = new Stream(shared, metadata);
    this.checkpoint = state.checkpoint();
    this.epochs = state.epochs();
    this.userBytes = state.userBytesWritten();
    this.cleanerBytes = state.cleanerBytesWritten();
  }

  public Stream user() {
    return user;
  }

  public Stream cleaner() {
    return cleaner;
  }

  Stream metadata() {
    return metadata;
  }

  public Stripes stripes() {
    return shared.stripes();
  }

  public PageMap map() {
    return shared.map();
  }

  public SegmentTable table() {
    return shared.table();
  }

  public Room room() {
    return shared.room();
  }

  public Sequencer sequencer() {
    return shared.sequencer();
  }

  public Calendar calendar() {
    return sequencer().calendar();
  }

  public CommitWriter writer() {
    return shared.writer();
  }

  /** Why nothing can be appended at the moment, or null. */
  public @Nullable IOException problem() {
    Roster roster = stripes().roster();
    IOException problem = roster.failure();
    problem = problem != null ? problem : roster.outage().cause();
    problem = problem != null ? problem : writer().noSpace();
    return problem != null ? problem : roster.labelsNoSpace();
  }

  /**
   * The {@link #problem} with which requests fail; null also while they are to wait for it to pass.
   */
  public @Nullable IOException refusal() {
    Roster roster = stripes().roster();
    return roster.failure() == null && roster.outage().isInGrace() ? null : problem();
  }

  /** The content of a staged or mapped entry's page, if the members do not have it yet. */
  public @Nullable MemorySegment pageInMemory(long entry) {
    return MapEntry.isStaged(entry)
        ? user.current().page(MapEntry.stagedIndex(entry))
        : writer().unwrittenPage(table().of(entry), entry);
  }

  /** What checkpoints have given the members since the opening, parity included. */
  public long checkpointBytes() {
    Code code = stripes().spec().layout().code();
    return metadata.cellsUsed() / code.dataColumns() * code.columns() * Page.BYTES;
  }

  /** The commits that have been closed in a segment that is not sealed. */
  public Summary commitsIn(Segment open) {
    Stream stream =
        switch (open.stream()) {
          case USER -> user;
          case CLEANER -> cleaner;
          case METADATA -> metadata;
        };
    return Objects.requireNonNull(stream.commitsIn(open), "the segment is not open");
  }

  /** Of clients, as they reach this array: those that a cache took count as they leave it. */
  public long userBytes() {
    return userBytes;
  }

  public void countUserBytes(long bytes, boolean isWriteBack) {
    userBytes += bytes;
    writtenBackBytes += isWriteBack ? bytes : 0;
  }

  /** From any thread: clients' bytes that a cache took. */
  public void countAbsorbedBytes(long bytes) {
    absorbedBytes.addAndGet(bytes);
  }

  public void countCleanerBytes(long bytes) {
    cleanerBytes += bytes;
  }

  /** Puts a durable checkpoint into the labels that are written from now on. */
  void publish(Checkpoint durable) {
    checkpoint = durable;
    epochs = epochs.after(durable.sequence());
  }

  /** Has the labels say that the log ends here. All of it must be durable. */
  public void end() {
    if (stripes().roster().durableSequence() != sequencer().lastSequence()
        || user.hasUnclosedChanges()) {
      throw new IllegalStateException("the log is not durable");
    }
    ended = true;
    List.of(user, cleaner, metadata).forEach(Stream::dropIfEmpty);
  }

  /** Whether an opening that wrote to the array has yet to give all of the checkpoint parity. */
  public boolean lacksCheckpointParity() {
    return room().keepsCopies() && !checkpointHasParity;
  }

  void noteCheckpointParity() {
    checkpointHasParity = room().keepsCopies();
  }

  /** At a stop, by when the operator has had the chance to hear of it. */
  public void forgetOldPages() {
    pagesMayBeOld = false;
  }

  public Safeguards safeguards() {
    List<CommitRecord> echoes =
        sequencer().unechoedAt(stripes().roster().durableSequence()).stream()
            .filter(echo -> echo.sequence() > checkpoint.sequence())
            .toList();
    return new Safeguards(checkpointHasParity, map().leafWasLost(), pagesMayBeOld, echoes);
  }

  int epochCount() {
    return epochs.list().size();
  }

  public LogState state() {
    long durable = stripes().roster().durableSequence();
    long clientBytes = userBytes - writtenBackBytes + absorbedBytes.get();
    return new LogState(ended, durable, checkpoint, epochs, clientBytes, cleanerBytes);
  }
}
