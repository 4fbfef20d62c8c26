package org.wearaid.array.tier;

import java.util.ArrayList;
import java.util.List;

/** Gathers pages that follow each other both where they come from and where they go. */
final class Runs {
  /** Takes one run. */
  interface Sink {
    void accept(long from, long to, int pageCount);
  }

  private record Run(long from, long to, int pageCount) {}

  private final List<Run> runs = new ArrayList<>();
  private long from;
  private long to;
  private int pageCount;

  void add(long nextFrom, long nextTo) {
    if (pageCount > 0 && (nextFrom != from + pageCount || nextTo != to + pageCount)) {
      runs.add(new Run(from, to, pageCount));
      pageCount = 0;
    }
    if (pageCount++ == 0) {
      from = nextFrom;
      to = nextTo;
    }
  }

  boolean isEmpty() {
    return pageCount == 0;
  }

  void forEach(Sink sink) {
    runs.forEach(run -> sink.accept(run.from(), run.to(), run.pageCount()));
    if (pageCount > 0) {
      sink.accept(from, to, pageCount);
    }
  }
}
