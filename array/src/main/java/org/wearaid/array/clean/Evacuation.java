package org.wearaid.array.clean;

import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.format.CommitOutline;
import org.wearaid.array.format.CommitShape;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Page;
import org.wearaid.array.format.PageList;
import org.wearaid.array.format.Summary;
import org.wearaid.array.log.Log;
import org.wearaid.array.log.OpenCommit;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.map.Pins;
import org.wearaid.array.map.Segment;
import org.wearaid.array.paging.Lookahead;
import org.wearaid.array.stripe.PageFetch;
import org.wearaid.array.stripe.ReadVerdict;
import org.wearaid.array.stripe.SegmentIndex;
import org.wearaid.array.stripe.Stripes;

/**
 * Moves the live pages of one segment to the cleaner's stream. Owned by the loop's lock.
 *
 * <p>The victim stays pinned throughout, so an entry that points into it cannot come to mean a page
 * of its next life. Pages that cannot be read stay where they are, but for those that it is told to
 * give up. When the members stop answering, it ends where it stands.
 *
 * <p>A <em>rescue</em> moves pages that have lost their redundancy or have rested too long.
 */
final class Evacuation {
  private static final Logger LOG = LoggerFactory.getLogger(Evacuation.class);
  private static final int MOST_BATCH_PAGES = 64;
  private static final int MOST_BATCHES = 4;
  private static final int LOOKUPS_PER_STEP = 4096;
  private static final int LEAVES_READ_AHEAD = 256;

  private static final class Batch {
    final List<Move> moves = new ArrayList<>();
    final MemorySegment buffer;
    final PageFetch fetch;
    final Pins pins;
    boolean read;
    int next;

    Batch(Stripes stripes, PageMap map, int pageCount) {
      pins = new Pins(map);
      buffer = stripes.buffers().take(pageCount);
      fetch = new PageFetch(stripes, buffer, pageCount);
    }
  }

  private final Log log;
  private final Stripes stripes;
  private final PageMap map;

  private final Segment victim;
  private final boolean rescue;
  private final Lookahead lookahead;
  private final Queue<Batch> batches = new ArrayDeque<>();
  private final Set<Move> toGiveUp;
  private final Set<Move> unreadable = new HashSet<>();
  private ReadVerdict verdict = ReadVerdict.FOUND;
  private int givenUpCount;
  private Queue<Move> candidates = new ArrayDeque<>();
  private boolean listed;
  private boolean scanned;
  private long scanAddress;

  private int pagesMoved;
  private boolean finished;

  private Evacuation(Log log, Segment victim, boolean rescue, Set<Move> toGiveUp) {
    this.log = log;
    // Healing asks for rescues, so one that told it of the damage would be asked for again.
    this.stripes = rescue ? log.stripes().withoutSuspects() : log.stripes();
    this.map = log.map();
    this.toGiveUp = toGiveUp;
    this.victim = victim;
    this.rescue = rescue;
    this.lookahead = new Lookahead(stripes, map, LEAVES_READ_AHEAD);
    this.scanAddress = map.pageCount();
    victim.pin();
  }

  /** {@code toGiveUp} are recorded as lost if they prove to be damaged once more. */
  static Evacuation toEmpty(Log log, Segment victim, Set<Move> toGiveUp) {
    Evacuation evacuation = new Evacuation(log, victim, false, toGiveUp);
    log.stripes().loop().defer(evacuation::readSummary);
    return evacuation;
  }

  /** Of the given pages, or with null of all that the map has in the segment. */
  static Evacuation toRescue(Log log, Segment segment, @Nullable List<Move> pages) {
    Evacuation evacuation = new Evacuation(log, segment, true, Set.of());
    evacuation.list(Optional.ofNullable(pages).map(ArrayDeque::new));
    return evacuation;
  }

  /** Of all that a segment holds now, though it is in no trouble yet. */
  static Evacuation toRefresh(Log log, Segment segment) {
    Evacuation evacuation = new Evacuation(log, segment, true, Set.of());
    if (segment.isSealed()) {
      log.stripes().loop().defer(evacuation::readSummary);
    } else {
      evacuation.list(evacuation.moves(log.commitsIn(segment)));
    }
    return evacuation;
  }

  private void readSummary() {
    SegmentIndex index = SegmentIndex.ofWritten(stripes);
    Futures.onLoop(
        stripes.loop(),
        index.probing(victim, () -> index.summary(victim)),
        listing -> {
          if (listing.verdict() == ReadVerdict.UNANSWERED) {
            listed = true;
            breakOff();
          } else {
            list(listing.found().flatMap(this::moves));
          }
        });
  }

  private void breakOff() {
    verdict = ReadVerdict.UNANSWERED;
    candidates.clear();
    scanAddress = map.pageCount();
  }

  private Optional<Queue<Move>> moves(Summary summary) {
    if (!summary.isComplete(victim.layout())) {
      return Optional.empty();
    }
    Queue<Move> moves = new ArrayDeque<>();
    for (CommitOutline commit : summary.commits()) {
      CommitShape shape = commit.shape(victim.layout());
      for (int page = 0; page < shape.pageCount(); page++) {
        long address = commit.pages().address(page);
        if (address != PageList.NO_ADDRESS) {
          long entry =
              stripes
                  .geometry()
                  .entryOf(victim.layout(), victim.number(), commit.row(), shape, page);
          moves.add(new Move(address, entry));
        }
      }
    }
    return Optional.of(moves);
  }

  private void list(Optional<Queue<Move>> fromSummary) {
    listed = true;
    if (fromSummary.isPresent()) {
      candidates = fromSummary.get();
    } else {
      LOG.warn(
          "no summary lists all that segment {} counts as live; searching the map",
          victim.number());
      scanned = true;
      scanAddress = 0;
    }
  }

  boolean isFinished() {
    return finished;
  }

  Segment victim() {
    return victim;
  }

  /** Once finished: why pages were left behind; {@link ReadVerdict#FOUND} if none was. */
  ReadVerdict verdict() {
    return verdict;
  }

  /** Those of them that were found to be damaged. */
  Set<Move> unreadable() {
    return unreadable;
  }

  int pagesMoved() {
    return pagesMoved;
  }

  boolean isReading() {
    return !listed || batches.stream().anyMatch(batch -> !batch.read);
  }

  int step() {
    if (!listed) {
      return 0;
    }
    int work = batches.isEmpty() || !batches.element().read ? 0 : append(batches.element());
    if (!candidates.isEmpty()) {
      return work + (batches.size() < MOST_BATCHES ? startBatch() : 0);
    }
    if (scanAddress < map.pageCount()) {
      return work + scanMap();
    }
    if (!batches.isEmpty()) {
      return work;
    }
    return work + finish();
  }

  private int scanMap() {
    for (int i = 0; i < LOOKUPS_PER_STEP && scanAddress < map.pageCount(); i++) {
      if (!map.isAtHand(scanAddress)) {
        lookahead.insist(scanAddress, map.usedLeaves(scanAddress, map.pageCount()));
        return i;
      }
      long entry = map.entry(scanAddress);
      if (MapEntry.isMapped(entry) && stripes.geometry().segmentOf(entry) == victim.number()) {
        candidates.add(new Move(scanAddress, entry));
      }
      scanAddress = map.skipUnmapped(scanAddress + 1);
    }
    return 1;
  }

  private boolean isLive(Move move) {
    return map.entry(move.address()) == move.entry();
  }

  private int startBatch() {
    if (!map.isAtHand(candidates.element().address())) {
      lookahead.insist(
          candidates.element().address(), candidates.stream().mapToLong(Move::address));
      return 0;
    }
    // Several batches to a segment, however small, so that writers are paced along the way.
    int pageCount = Math.clamp(log.room().segmentPages() / 8, 1, MOST_BATCH_PAGES);
    Batch batch = new Batch(stripes, map, pageCount);
    for (int i = 0; i < LOOKUPS_PER_STEP && batch.moves.size() < pageCount; i++) {
      if (candidates.isEmpty() || !map.isAtHand(candidates.element().address())) {
        break;
      }
      Move move = candidates.remove();
      // Only an open segment has pages that the members lack, and those are in no danger.
      if (isLive(move) && !(rescue && log.pageInMemory(move.entry()) != null)) {
        batch.fetch.add(batch.moves.size(), victim, move.entry(), map.checksum(move.address()));
        batch.moves.add(move);
        batch.pins.add(move.address());
      }
    }
    batches.add(batch);
    Runnable markRead = () -> batch.read = true;
    stripes.loop().defer(() -> batch.fetch.start(() -> stripes.loop().post(markRead)));
    return 1;
  }

  private int append(Batch batch) {
    int first = batch.next;
    // Moving the few pages that come through each time would waste the cleaner's room on short
    // commits.
    if (IntStream.range(first, batch.moves.size())
        .anyMatch(i -> batch.fetch.verdict(i) == ReadVerdict.UNANSWERED)) {
      breakOff();
    }
    for (; verdict != ReadVerdict.UNANSWERED && batch.next < batch.moves.size(); batch.next++) {
      Move move = batch.moves.get(batch.next);
      if (isLive(move) && !append(move, batch)) {
        return batch.next - first;
      }
    }
    batch.pins.release();
    stripes.buffers().give(batches.remove().buffer);
    return 1;
  }

  /** Returns false if the stream has no room yet. */
  private boolean append(Move move, Batch batch) {
    boolean failed = batch.fetch.failed(batch.next);
    if (failed && !toGiveUp.contains(move)) {
      map.lost().set(move.address(), true);
      unreadable.add(move);
      verdict = verdict.or(batch.fetch.verdict(batch.next));
      return true;
    }
    OpenCommit commit = failed ? log.cleaner().withRoomForRange() : log.cleaner().withRoomForPage();
    if (commit == null) {
      return false;
    }
    if (failed) {
      commit.addLoss(move.address(), move.entry());
      givenUpCount++;
    } else {
      commit.page(commit.pageCount()).copyFrom(Page.at(batch.buffer, batch.next));
      commit.add(move.address(), move.entry(), map.checksum(move.address()));
      log.countCleanerBytes(Page.BYTES);
      log.cleaner().closeIfFull();
    }
    pagesMoved++;
    return true;
  }

  private int finish() {
    log.cleaner().closeIfUsed();
    if (!rescue && verdict == ReadVerdict.FOUND && victim.livePages() != 0) {
      if (!scanned) {
        list(Optional.empty());
        return 1;
      } else if (map.hasUnsettledLoss()) {
        return 0;
      } else if (map.leafWasLost()) {
        // Only a lost leaf pointed to the rest.
        map.recount(victim, 0);
      } else {
        throw new IllegalStateException("pages were left in segment " + victim.number());
      }
    }
    if (givenUpCount > 0) {
      stripes
          .roster()
          .events()
          .trouble(
              "the cleaner needs the room, and gives up %d pages that it cannot read"
                  .formatted(givenUpCount));
    }
    lookahead.release();
    stripes.unpin(victim);
    finished = true;
    return 1;
  }

  /** Stops for good. What was not yet in a closed commit stays where it is. */
  void abandon() {
    lookahead.release();
    for (Batch batch : batches) {
      batch.pins.release();
      stripes.buffers().give(batch.buffer);
    }
    stripes.unpin(victim);
  }
}
