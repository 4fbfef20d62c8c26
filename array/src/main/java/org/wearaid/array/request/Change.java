package org.wearaid.array.request;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Page;
import org.wearaid.array.paging.Lookahead;
import org.wearaid.block.Completion;

/** A write, trim or zeroing, and how far it has got. Owned by the loop's lock. */
public final class Change {
  final long offsetBytes;
  final long endBytes;

  /** Null for zeroes. */
  final @Nullable MemorySegment source;

  /** What whole pages of zeroes become in the map. */
  final long zeroEntry;

  final Completion done;

  /** Whether its bytes were counted as a client's when the cache took them. */
  boolean isWriteBack;

  long cursorBytes;

  /** When it was started; known only if it was left waiting. */
  long startNanos;

  @Nullable IOException failure;

  /** The next of the changes that were finished in one go. */
  @Nullable Change nextFinished;

  /** Made when it first needs a leaf of the map that is not at hand. */
  @Nullable Lookahead lookahead;

  @Nullable OldPage firstPage;
  @Nullable OldPage lastPage;

  private Change(
      long offsetBytes,
      long lengthBytes,
      @Nullable MemorySegment source,
      long zeroEntry,
      Completion done) {
    this.offsetBytes = offsetBytes;
    this.endBytes = offsetBytes + lengthBytes;
    this.source = source;
    this.zeroEntry = zeroEntry;
    this.done = done;
    this.cursorBytes = offsetBytes;
  }

  public static Change write(long offsetBytes, MemorySegment source, Completion done) {
    return new Change(offsetBytes, source.byteSize(), source, MapEntry.UNMAPPED, done);
  }

  public static Change zero(long offsetBytes, long lengthBytes, boolean unmap, Completion done) {
    return new Change(
        offsetBytes, lengthBytes, null, unmap ? MapEntry.UNMAPPED : MapEntry.ZERO, done);
  }

  public static Change writeBack(long offsetBytes, MemorySegment source, Completion done) {
    Change change = write(offsetBytes, source, done);
    change.isWriteBack = true;
    return change;
  }

  /** Has a page give errors until it is overwritten. */
  public static Change lose(long address, Completion done) {
    return new Change(address * Page.BYTES, Page.BYTES, null, MapEntry.LOST, done);
  }

  /** Once it is over. */
  void letGo() {
    if (lookahead != null) {
      lookahead.release();
    }
  }

  boolean isOver() {
    return cursorBytes == endBytes || failure != null;
  }

  long firstAddress() {
    return offsetBytes / Page.BYTES;
  }

  long lastAddress() {
    return (endBytes - 1) / Page.BYTES;
  }

  boolean coversPartOf(long address) {
    return address * Page.BYTES < offsetBytes || (address + 1) * Page.BYTES > endBytes;
  }

  @Nullable OldPage oldPage(long address) {
    return address == firstAddress() ? firstPage : lastPage;
  }

  void setOldPage(long address, OldPage page) {
    if (address == firstAddress()) {
      firstPage = page;
    } else {
      lastPage = page;
    }
  }
}
