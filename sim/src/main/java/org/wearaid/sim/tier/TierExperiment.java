package org.wearaid.sim.tier;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.wearaid.array.tier.admit.Admission;
import org.wearaid.array.tier.admit.PageCache;
import org.wearaid.array.tier.admit.Thresholds;
import org.wearaid.model.tier.MixedArray;
import org.wearaid.sim.experiment.Progress;
import org.wearaid.sim.tier.Outcome.Moment;
import org.wearaid.sim.trace.Op;
import org.wearaid.sim.trace.ReadAhead;
import org.wearaid.sim.trace.ReadAhead.Batch;
import org.wearaid.sim.trace.Trace;
import org.wearaid.sim.trace.TraceReader;
import org.wearaid.sim.trace.TraceSummary;

/** Runs a trace through a write-back cache that starts empty, under each of some policies. */
public record TierExperiment(
    TraceSummary summary, MixedArray array, double targetMillis, long seed) {
  private static final int MOMENTS = 200;

  /** Throws {@link IllegalArgumentException} with the remedy if it cannot be run. */
  public TierExperiment {
    if (array.storage().capacityBytes() < summary.footprint().sizeBytes()) {
      throw new IllegalArgumentException(
          "the trace touches " + summary.footprint().sizeBytes() + " bytes; give a larger storage");
    }
    if (array.cache().capacityBytes() < Trace.PAGE_BYTES) {
      throw new IllegalArgumentException("give a cache of at least 4K");
    }
    if (!(targetMillis > 0 && Double.isFinite(targetMillis))) {
      throw new IllegalArgumentException("give a latency target above 0");
    }
  }

  /** All in one pass. A policy's outcome does not depend on the others. */
  public List<Outcome> run(List<Choice> choices, Progress progress) throws IOException {
    Run[] runs = choices.stream().map(Run::new).toArray(Run[]::new);
    long interval = Math.ceilDiv(summary.requests(), MOMENTS);
    long requests = 0;
    long nextMoment = interval;
    try (TraceReader reader = summary.trace().read();
        ReadAhead trace = new ReadAhead(reader, summary.requests())) {
      for (Batch batch = trace.next(); batch.count() > 0; batch = trace.next()) {
        for (int from = 0, to; from < batch.count(); from = to) {
          to = (int) Math.min(batch.count(), from + nextMoment - requests);
          for (Run run : runs) {
            run.serve(batch, from, to);
          }
          requests += to - from;
          if (requests == nextMoment) {
            for (Run run : runs) {
              run.note(requests, batch.seconds(to - 1));
            }
            progress.at((int) (MOMENTS * requests / summary.requests()), MOMENTS);
            nextMoment = Math.min(requests + interval, summary.requests());
          }
        }
      }
    }
    if (requests < summary.requests()) {
      throw summary.trace().changed();
    }
    return Arrays.stream(runs).map(Run::outcome).toList();
  }

  private final class Run {
    private final Choice choice;
    private final PageCache cache;
    private final Admission admission;
    private final List<Moment> moments = new ArrayList<>();

    Run(Choice choice) {
      this.choice = choice;
      // Room beyond the footprint would stay empty.
      double room = array.cache().capacityBytes() / Trace.PAGE_BYTES;
      int pages = (int) Math.min(room, summary.footprint().pageCount());
      SplittableRandom random = new SplittableRandom(seed);
      Thresholds fixed = choice.fixed();
      this.cache = new PageCache(pages);
      this.admission =
          fixed == null
              ? Admission.adaptive(choice.policy(), pages, array, targetMillis, random)
              : Admission.fixed(choice.policy(), pages, fixed, random);
    }

    void serve(Batch batch, int from, int to) {
      for (int i = from; i < to; i++) {
        long firstPage = batch.firstPage(i);
        long pageCount = batch.pageCount(i);
        if (batch.op(i) == Op.TRIM) {
          cache.trim(firstPage, pageCount);
          admission.trim(firstPage, pageCount);
        } else {
          boolean write = batch.op(i) == Op.WRITE;
          cache.serve(admission, write, firstPage, Math.toIntExact(pageCount), batch.sizeBytes(i));
        }
      }
    }

    void note(long requests, double seconds) {
      double latencyMillis = array.latencyMillis(admission.load());
      moments.add(new Moment(requests, seconds, admission.thresholds(), latencyMillis));
    }

    Outcome outcome() {
      return new Outcome(choice, array, admission.load(), summary.seconds(), List.copyOf(moments));
    }
  }
}
