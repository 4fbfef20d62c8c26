package org.wearaid.daemon.metrics;

import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.wearaid.block.BlockDevice;
import org.wearaid.block.Clock;
import org.wearaid.daemon.log.StandardStreams;
import org.wearaid.nbd.Endpoint;

/**
 * Serves the metrics of one array. A thread of its own takes a reading each second, and is the only
 * one that can be kept waiting: a scrape gets the latest reading, and its age.
 *
 * <p>One thread calls {@link #listen}, {@link #time}, {@link #follow} and {@link #close}, in that
 * order.
 */
public final class Monitor implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(Monitor.class);
  private static final Duration READING_INTERVAL = Duration.ofSeconds(1);

  private final MetricsServer server;
  private final ScheduledExecutorService reader =
      Executors.newSingleThreadScheduledExecutor(
          Thread.ofPlatform().daemon().name("metrics").factory());
  private @Nullable ArrayMetrics metrics;

  /** The reader's alone. */
  private boolean hasFailed;

  private Monitor(MetricsServer server) {
    this.server = server;
  }

  /** Takes the port. Until {@link #follow}, scrapes are told that the array is being opened. */
  public static Monitor listen(Endpoint.Tcp endpoint) throws IOException {
    return new Monitor(new MetricsServer(endpoint));
  }

  public String url() {
    return server.url();
  }

  /** Returns the device that clients are to use in the volume's place. */
  public BlockDevice time(String arrayName, BlockDevice volume) {
    metrics = new ArrayMetrics(arrayName, Clock.SYSTEM, StandardStreams::droppedLines);
    return metrics.timed(volume);
  }

  /** Takes the first reading on the caller's thread. */
  public void follow(Supplier<Reading> array) {
    ArrayMetrics shown = Objects.requireNonNull(metrics);
    shown.update(array.get());
    server.publish(shown::scrape);
    long millis = READING_INTERVAL.toMillis();
    var _ =
        reader.scheduleWithFixedDelay(
            () -> read(array, shown), millis, millis, TimeUnit.MILLISECONDS);
    LOG.info("Metrics are at {}", url());
  }

  /** An exception would end the schedule, and silently. */
  private void read(Supplier<Reading> array, ArrayMetrics shown) {
    try {
      shown.update(array.get());
      hasFailed = false;
    } catch (RuntimeException e) {
      if (!hasFailed) {
        LOG.warn("Cannot update the metrics", e);
      }
      hasFailed = true;
    }
  }

  /** Does not wait for a reading that is under way. */
  @Override
  public void close() {
    reader.shutdown();
    server.close();
  }
}
