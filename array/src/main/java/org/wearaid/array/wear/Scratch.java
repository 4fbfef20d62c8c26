package org.wearaid.array.wear;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.random.RandomGenerator;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.Page;
import org.wearaid.model.wear.DummyPattern;

/**
 * The extent of a member between its first labels and the log, and the only source of places for
 * dummy writes. Does no I/O. Owned by the loop's lock.
 */
final class Scratch {
  /** The most pages in one batch. */
  static final int BATCH_PAGES = 32;

  private static final int FIRST_PAGE = Geometry.LABEL_AREA_BYTES / Page.BYTES;

  /** A stretch of a member. */
  record Place(long offsetBytes, int pageCount) {}

  private final int pageCount;

  Scratch(Geometry geometry) {
    this.pageCount = geometry.logOffsetPages() - FIRST_PAGE;
  }

  boolean isEmpty() {
    return pageCount == 0;
  }

  /** Places that do not overlap, for at least one page and at most so many. */
  List<Place> batch(DummyPattern pattern, long wantedPages, RandomGenerator random) {
    int count = (int) Math.min(wantedPages, Math.min(BATCH_PAGES, pageCount));
    if (pattern == DummyPattern.REPEAT_LAST) {
      return List.of(place(0, count));
    }
    // One page from each of as many equal parts.
    int partPages = pageCount / count;
    int start = random.nextInt(pageCount);
    List<Place> places = new ArrayList<>();
    for (int part = 0; part < count; part++) {
      long page = (long) start + (long) part * partPages + random.nextInt(partPages);
      places.add(place((int) (page % pageCount), 1));
    }
    return places;
  }

  private Place place(int page, int count) {
    Objects.checkFromIndexSize(page, count, pageCount);
    return new Place((long) (FIRST_PAGE + page) * Page.BYTES, count);
  }
}
