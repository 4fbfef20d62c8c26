package org.wearaid.array.request;

import java.lang.foreign.MemorySegment;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Page;
import org.wearaid.array.format.Range;
import org.wearaid.array.log.Log;
import org.wearaid.array.log.OpenCommit;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.paging.Lookahead;
import org.wearaid.array.stripe.ReadVerdict;

/**
 * Puts a change into the open user commit and into the map, a piece at a time. From then on reads
 * see it. Owned by the loop's lock.
 *
 * @param paced whether the cleaner, the checkpoint and wear control let writers go on
 */
record Stager(Log log, PageMap map, BooleanSupplier paced) {
  private static final int LEAVES_READ_AHEAD = 32;

  /** What a step over the range of one leaf counts for, in pages copied. */
  private static final int RANGE_COST = 16;

  /** Stages the next page or range. Returns the work that took, or 0 if it must wait. */
  int advance(Change change) {
    long address = change.cursorBytes / Page.BYTES;
    boolean isRange = change.source == null && !change.coversPartOf(address);
    if (isRange && change.zeroEntry == MapEntry.UNMAPPED && map.skipUnmapped(address) > address) {
      change.cursorBytes =
          Math.min(change.endBytes / Page.BYTES, map.skipUnmapped(address)) * Page.BYTES;
      return 1;
    }
    if (!map.isAtHand(address)) {
      fetchLeaves(change, address);
      return 0;
    }
    if (isRange) {
      return stageRange(change, address) ? RANGE_COST : 0;
    }
    int skipBytes = (int) (change.cursorBytes % Page.BYTES);
    int lengthBytes = (int) Math.min(Page.BYTES - skipBytes, change.endBytes - change.cursorBytes);
    MemorySegment bytes =
        change.source == null
            ? Page.ZEROES.asSlice(0, lengthBytes)
            : change.source.asSlice(change.cursorBytes - change.offsetBytes, lengthBytes);
    if (!stagePage(change, address, skipBytes, bytes)) {
      return change.failure == null ? 0 : 1;
    }
    change.cursorBytes += lengthBytes;
    log.countUserBytes(change.source == null ? 0 : lengthBytes, change.isWriteBack);
    return 1;
  }

  private void fetchLeaves(Change change, long address) {
    Lookahead lookahead = change.lookahead;
    if (lookahead == null) {
      lookahead = new Lookahead(log.stripes(), map, LEAVES_READ_AHEAD);
      change.lookahead = lookahead;
    }
    lookahead.insist(address, map.usedLeaves(address, change.lastAddress() + 1));
  }

  private boolean stageRange(Change change, long address) {
    OpenCommit commit = paced.getAsBoolean() ? log.user().withRoomForRange() : null;
    if (commit == null) {
      return false;
    }
    long end = Math.min(change.endBytes / Page.BYTES, map.endOfLeaf(address));
    Range range = new Range(address, end - address, change.zeroEntry);
    if (map.set(range)) {
      commit.add(range);
    }
    change.cursorBytes = end * Page.BYTES;
    return true;
  }

  private boolean stagePage(Change change, long address, int skipBytes, MemorySegment bytes) {
    long entry = map.entry(address);
    if (MapEntry.isStaged(entry)) {
      OpenCommit commit = log.user().current();
      int index = MapEntry.stagedIndex(entry);
      commit.page(index).asSlice(skipBytes).copyFrom(bytes);
      commit.changed(index);
      return true;
    }
    if (change.source == null && MapEntry.readsAsZero(entry)) {
      return true;
    }
    MemorySegment old = Page.ZEROES;
    if (bytes.byteSize() < Page.BYTES && !MapEntry.readsAsZero(entry)) {
      old = oldContent(change, address, entry);
    }
    OpenCommit commit = old != null && paced.getAsBoolean() ? log.user().withRoomForPage() : null;
    if (old == null || commit == null) {
      return false;
    }
    int index = commit.pageCount();
    MemorySegment page = commit.page(index);
    if (bytes.byteSize() < Page.BYTES) {
      page.copyFrom(old);
    }
    page.asSlice(skipBytes).copyFrom(bytes);
    commit.add(address, MapEntry.staged(index), Page.checksum(page));
    map.set(address, MapEntry.staged(index), 0);
    log.user().closeIfFull();
    return true;
  }

  /** Null if it must be waited for, or if it is lost, which fails the change. */
  private @Nullable MemorySegment oldContent(Change change, long address, long entry) {
    if (entry == MapEntry.LOST) {
      change.failure = new UnreadablePageException(address, ReadVerdict.DAMAGED);
      return null;
    }
    MemorySegment inMemory = log.pageInMemory(entry);
    if (inMemory != null) {
      return inMemory;
    }
    OldPage old = change.oldPage(address);
    if (old == null || !old.isAt(entry, log)) {
      change.setOldPage(address, new OldPage(log, address));
      return null;
    }
    ReadVerdict verdict = old.verdict();
    if (verdict != null && verdict != ReadVerdict.FOUND) {
      change.failure = new UnreadablePageException(address, verdict);
    }
    return old.content();
  }

  /** Starts to read what a waiting change will need, so that such reads overlap. */
  void readAhead(Change change) {
    long address = change.cursorBytes / Page.BYTES;
    if (change.lookahead == null && !map.isAtHand(address)) {
      fetchLeaves(change, address);
    }
    readAhead(change, change.firstAddress());
    readAhead(change, change.lastAddress());
  }

  private void readAhead(Change change, long address) {
    if (change.coversPartOf(address)
        && change.oldPage(address) == null
        && address >= change.cursorBytes / Page.BYTES
        && map.isAtHand(address)) {
      long entry = map.entry(address);
      if (MapEntry.isMapped(entry) && log.pageInMemory(entry) == null) {
        change.setOldPage(address, new OldPage(log, address));
      }
    }
  }
}
