package org.wearaid.daemon.metrics;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.regex.Pattern;
import org.wearaid.block.BlockDevice;
import org.wearaid.block.Clock;

/**
 * The metrics of one array, as of its latest reading. The monitor guards the series, so that a
 * scrape shows one reading whole; it is never held while a reading is taken.
 */
final class ArrayMetrics {
  /**
   * Micrometer adds this gauge to a timer. Its window is the library's and not the scrape's, and
   * the buckets tell the same over any range, so it is no name to keep for ever.
   */
  private static final Pattern MAXIMUM =
      Pattern.compile("(?md)^(?:# \\w+ )?wearaid_volume_request_duration_seconds_max\\b.*\n");

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final Map<Series, Cell> cells = new HashMap<>();
  private final Clock clock;
  private final LongSupplier droppedLogLines;
  private volatile long updatedNanos;

  ArrayMetrics(String arrayName, Clock clock, LongSupplier droppedLogLines) {
    this.clock = clock;
    this.droppedLogLines = droppedLogLines;
    updatedNanos = clock.nanoTime();
    registry.config().commonTags("array", arrayName);
    // An age, not a date: it grows even if readings stop, and needs no two clocks to agree.
    Gauge.builder("wearaid.sample.age.seconds", () -> (clock.nanoTime() - updatedNanos) / 1e9)
        .description("How long ago the array and its drives were last looked at.")
        .register(registry);
    FunctionCounter.builder("wearaid.log.dropped.lines", this, it -> it.droppedLogLines.getAsLong())
        .description("Lines for stderr or stdout that were never written.")
        .register(registry);
  }

  /** The same device, with its requests counted and timed. */
  BlockDevice timed(BlockDevice volume) {
    return new TimedDevice(volume, registry, clock);
  }

  /** A series that the reading lacks ends. */
  synchronized void update(Reading reading) {
    Map<Series, Double> samples = Samples.of(reading);
    cells.forEach(
        (series, cell) -> {
          if (!samples.containsKey(series)) {
            registry.remove(cell.meter);
          }
        });
    cells.keySet().retainAll(samples.keySet());
    samples.forEach(
        (series, value) -> cells.computeIfAbsent(series, _ -> new Cell(series, value)).set(value));
    updatedNanos = clock.nanoTime();
  }

  /** In Prometheus's text format. */
  synchronized String scrape() {
    return MAXIMUM.matcher(registry.scrape()).replaceAll("");
  }

  /** What one series shows. */
  private final class Cell {
    private final Metric.Kind kind;
    private final Meter meter;
    private double lastSample;
    private double shown;

    Cell(Series series, double firstSample) {
      Metric metric = series.metric();
      kind = metric.kind;
      lastSample = kind == Metric.Kind.STORED_COUNTER ? firstSample : 0;
      meter =
          kind == Metric.Kind.GAUGE
              ? Gauge.builder(metric.meterName(), this, cell -> cell.shown)
                  .description(metric.help)
                  .tags(series.labels())
                  .register(registry)
              : FunctionCounter.builder(metric.meterName(), this, cell -> cell.shown)
                  .description(metric.help)
                  .tags(series.labels())
                  .register(registry);
    }

    void set(double sample) {
      shown = kind == Metric.Kind.GAUGE ? sample : shown + Math.max(0, sample - lastSample);
      lastSample = sample;
    }
  }
}
