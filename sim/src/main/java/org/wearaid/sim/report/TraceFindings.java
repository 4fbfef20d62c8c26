package org.wearaid.sim.report;

import java.util.List;
import java.util.stream.Stream;
import org.wearaid.sim.trace.TraceSummary;

/** Describes the trace behind a result. */
final class TraceFindings {
  private TraceFindings() {}

  /** What it holds and what was assumed, a sentence each. */
  static List<String> of(TraceSummary trace) {
    String extent =
        "The %s trace has %d requests in %s s, and touches %s."
            .formatted(
                trace.format(),
                trace.requests(),
                Figures.significant(trace.seconds()),
                Figures.size((double) trace.footprint().sizeBytes()));
    return Stream.concat(Stream.of(extent), trace.notes().stream()).toList();
  }
}
