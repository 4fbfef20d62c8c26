package org.wearaid.array.tier.admit;

/** A write-back LRU cache that holds no data, and so only shows where pages go. For one thread. */
public final class PageCache {
  private static final int CLEAN = 0;
  private static final int DIRTY = 1;

  private final LruPages pages;

  public PageCache(int pageCount) {
    pages = new LruPages(pageCount);
  }

  /** Serves a request as a live cache would, asking the admission about each miss. */
  public void serve(
      Admission admission, boolean write, long firstPage, int pageCount, long sizeBytes) {
    admission.request(write, firstPage, pageCount, sizeBytes);
    for (int i = 0; i < pageCount; i++) {
      access(admission.gate, firstPage + i);
    }
  }

  void access(Gate gate, long page) {
    int slot = pages.find(page);
    if (slot != LruPages.ABSENT) {
      gate.hit(pages.mark(slot) != CLEAN);
      pages.touch(slot);
    } else if (gate.miss(page)) {
      slot = pages.add(page);
    } else {
      return;
    }
    if (gate.isWrite()) {
      pages.mark(slot, DIRTY);
    }
  }

  public void trim(long firstPage, long pageCount) {
    pages.removeRange(firstPage, pageCount);
  }
}
