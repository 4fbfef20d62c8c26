package org.wearaid.array.recovery;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import org.wearaid.array.format.Checkpoint;
import org.wearaid.array.format.JournalRecord;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Page;

/** Gives the map the records of a checkpoint's journal, a page at a time and in order. */
final class JournalLoader {
  private static final int PER_PAGE = JournalRecord.PER_PAGE;

  private final Site site;
  private final Checkpoint.Journal stored;
  private long page;
  private boolean hasLoss;

  JournalLoader(Site site, Checkpoint.Journal stored) {
    this.site = site;
    this.stored = stored;
    this.page = stored.firstPage();
  }

  void take(MemorySegment content) throws IOException {
    // A page whose place is lost comes as zeroes, which as records would trim address 0.
    if (hasLoss && content.mismatch(Page.ZEROES) < 0) {
      passOver();
      return;
    }
    long end = Math.min(stored.head(), (page + 1) * PER_PAGE);
    for (long number = Math.max(stored.tail(), page * PER_PAGE); number < end; number++) {
      int index = (int) (number % PER_PAGE);
      long address = JournalRecord.address(content, index);
      long entry = JournalRecord.entry(content, index);
      if (address >= site.map().pageCount()
          || (MapEntry.isMapped(entry) && !site.stripes().spec().isInLog(entry))) {
        throw TreeLoader.misfit();
      }
      site.map().leaves().loadRecord(address, entry, JournalRecord.checksum(content, index));
    }
    page++;
  }

  void skip() throws IOException {
    reportLoss();
    passOver();
  }

  /** The records after it keep their numbers. */
  private void passOver() {
    long end = Math.min(stored.head(), (page + 1) * PER_PAGE);
    for (long number = Math.max(stored.tail(), page * PER_PAGE); number < end; number++) {
      site.map().leaves().journal().skip();
    }
    page++;
  }

  /** Nothing tells which addresses the missing records were for. */
  void reportLoss() throws IOException {
    hasLoss = true;
    site.damage().reportLostChanges("a page of the map's journal is damaged beyond repair");
  }
}
