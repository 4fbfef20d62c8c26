package org.wearaid.array.log;

import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Page;
import org.wearaid.array.format.PageList;
import org.wearaid.array.format.Range;
import org.wearaid.array.map.Pins;

/**
 * A commit that is being filled. Owned by the loop's lock.
 *
 * <p>Each page comes with the map entry that it replaces. If the map holds another when the commit
 * is closed, something newer has overtaken the page, and it is written without an address.
 */
public final class OpenCommit {
  /** A page that could not be read at the entry where the map had it. */
  record Loss(long address, long entry) {}

  final MemorySegment buffer;
  final long[] addresses;
  final long[] replaces;
  final int[] checksums;
  final List<Range> ranges = new ArrayList<>();
  final List<Loss> losses = new ArrayList<>();

  /** The leaves of its addresses, which closing it needs. */
  final Pins pins;

  private final int listBytes;
  int pageCount;

  OpenCommit(MemorySegment buffer, int mostPages, int listBytes, Pins pins) {
    this.listBytes = listBytes;
    this.pins = pins;
    this.buffer = buffer;
    this.addresses = new long[mostPages];
    this.replaces = new long[mostPages];
    this.checksums = new int[mostPages];
  }

  private int listBytesLeft() {
    return listBytes
        - pageCount * PageList.BYTES_PER_PAGE
        - (ranges.size() + losses.size()) * Range.BYTES;
  }

  boolean hasRoomForPage() {
    return pageCount < addresses.length && listBytesLeft() >= PageList.BYTES_PER_PAGE;
  }

  boolean hasRoomForRange() {
    return listBytesLeft() >= Range.BYTES;
  }

  boolean isEmpty() {
    return pageCount == 0 && ranges.isEmpty() && losses.isEmpty();
  }

  /** The index that the next page gets. */
  public int pageCount() {
    return pageCount;
  }

  /** A page's content; that of the next page may be filled in before it is added. */
  public MemorySegment page(int index) {
    return Page.at(buffer, index + 1L);
  }

  /** Adds the next page, whose content is in place and whose address is at hand. */
  public void add(long address, long replacedEntry, int checksum) {
    if (address != PageList.NO_ADDRESS) {
      pins.add(address);
    }
    addresses[pageCount] = address;
    replaces[pageCount] = replacedEntry;
    checksums[pageCount++] = checksum;
  }

  /** Notes that a page's content was changed. */
  public void changed(int index) {
    checksums[index] = Page.checksum(page(index));
  }

  /** Adds a range that the map shows already. */
  public void add(Range range) {
    Range last = ranges.isEmpty() ? null : ranges.getLast();
    if (last != null
        && last.entry() == range.entry()
        && last.firstAddress() + last.pageCount() == range.firstAddress()) {
      ranges.removeLast();
      ranges.add(
          new Range(last.firstAddress(), last.pageCount() + range.pageCount(), range.entry()));
    } else {
      ranges.add(range);
    }
  }

  /** Has a page marked {@link MapEntry#LOST} unless something overtakes that. Takes a range. */
  public void addLoss(long address, long replacedEntry) {
    pins.add(address);
    losses.add(new Loss(address, replacedEntry));
  }
}
