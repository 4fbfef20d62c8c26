package org.wearaid.array.log;

import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Page;
import org.wearaid.array.format.PageList;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.map.Pins;
import org.wearaid.array.map.SegmentTable;
import org.wearaid.array.map.TreePage;

/**
 * Appends pages of the trees to the metadata stream, and tells the trees and the segment table
 * where they lie. Owned by the loop's lock.
 */
final class TreeWriter {
  /** Bounds the leaves that are pinned until they can be read back. */
  private static final int MOST_UNWRITTEN_COMMITS = 2;

  private record Unwritten(long ticket, Pins pins) {}

  private final Log log;
  private final List<TreePage> inOpenCommit = new ArrayList<>();
  private final Queue<Unwritten> unwritten = new ArrayDeque<>();
  private Pins pins;

  TreeWriter(Log log) {
    this.log = log;
    this.pins = new Pins(log.map());
  }

  /** Returns false if the page must wait for room. A leaf of the map must be at hand. */
  boolean append(TreePage page) {
    releaseWritten();
    OpenCommit commit =
        unwritten.size() < MOST_UNWRITTEN_COMMITS ? log.metadata().withRoomForPage() : null;
    if (commit == null) {
      return false;
    }
    MemorySegment content = commit.page(commit.pageCount()).fill((byte) 0);
    page.content().accept(content);
    if (content.mismatch(Page.ZEROES) < 0) {
      move(page, MapEntry.UNMAPPED, 0);
      return true;
    }
    if (page.tree() == log.map().leaves().tree() && page.height() == 0) {
      pins.add(PageMap.firstAddressOf(page.index()));
    }
    commit.add(PageList.NO_ADDRESS, MapEntry.UNMAPPED, Page.checksum(content));
    inOpenCommit.add(page);
    if (!commit.hasRoomForPage()) {
      closeCommit();
    }
    return true;
  }

  /** A page's place is known only once its commit is closed, and its parent needs it. */
  void closeCommit() {
    if (!inOpenCommit.isEmpty()) {
      int[] checksums = log.metadata().current().checksums;
      long[] entries = log.metadata().close();
      for (int page = 0; page < entries.length; page++) {
        move(inOpenCommit.get(page), entries[page], checksums[page]);
      }
      inOpenCommit.clear();
      unwritten.add(new Unwritten(log.writer().lastTicket(), pins));
      pins = new Pins(log.map());
    }
  }

  /** Returns whether the members have every commit that was closed. */
  boolean releaseWritten() {
    while (!unwritten.isEmpty() && log.writer().hasWritten(unwritten.element().ticket())) {
      unwritten.remove().pins().release();
    }
    return unwritten.isEmpty();
  }

  private void move(TreePage page, long entry, int checksum) {
    SegmentTable table = log.table();
    long old = page.tree().entry(page.height(), page.index());
    if (MapEntry.isMapped(entry)) {
      table.addLive(table.of(entry), 1);
    }
    if (MapEntry.isMapped(old)) {
      table.addLive(table.of(old), -1);
    }
    page.tree().stored(page.height(), page.index(), entry, checksum);
  }
}
