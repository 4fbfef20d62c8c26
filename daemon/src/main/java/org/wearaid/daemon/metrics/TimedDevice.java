package org.wearaid.daemon.metrics;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.wearaid.block.BlockDevice;
import org.wearaid.block.Clock;
import org.wearaid.block.Completion;
import org.wearaid.block.ExtentSink;

/** Counts and times the requests to a volume, without a lock. Safe for all threads. */
final class TimedDevice implements BlockDevice {
  /** From a page in memory to a member's default deadline. */
  private static final Duration[] BUCKETS =
      LongStream.of(
              10,
              25,
              50,
              100,
              250,
              500,
              1_000,
              2_500,
              5_000,
              10_000,
              25_000,
              50_000,
              100_000,
              250_000,
              1_000_000,
              5_000_000,
              30_000_000)
          .mapToObj(micros -> Duration.ofNanos(1000 * micros))
          .toArray(Duration[]::new);

  /** The one operation that has no length. */
  private static final String FLUSH = "flush";

  private final BlockDevice device;
  private final Clock clock;
  private final Meters reads;
  private final Meters writes;
  private final Meters flushes;
  private final Meters trims;
  private final Meters zeroings;

  private record Meters(Timer duration, @Nullable Counter bytes, Counter errors) {
    static Meters of(String operation, MeterRegistry registry) {
      return new Meters(
          Timer.builder("wearaid.volume.request.duration")
              .description("How long the volume took over a request, failed or not.")
              .tag("operation", operation)
              .serviceLevelObjectives(BUCKETS)
              .register(registry),
          operation.equals(FLUSH)
              ? null
              : Counter.builder("wearaid.volume.request.bytes")
                  .description("The length of the requests that succeeded.")
                  .tag("operation", operation)
                  .register(registry),
          Counter.builder("wearaid.volume.request.errors")
              .description("Requests that failed.")
              .tag("operation", operation)
              .register(registry));
    }

    void record(long nanos, long lengthBytes, @Nullable IOException failure) {
      duration.record(nanos, TimeUnit.NANOSECONDS);
      if (failure != null) {
        errors.increment();
      } else if (bytes != null) {
        bytes.increment((double) lengthBytes);
      }
    }
  }

  TimedDevice(BlockDevice device, MeterRegistry registry, Clock clock) {
    this.device = device;
    this.clock = clock;
    reads = Meters.of("read", registry);
    writes = Meters.of("write", registry);
    flushes = Meters.of(FLUSH, registry);
    trims = Meters.of("trim", registry);
    zeroings = Meters.of("zero", registry);
  }

  private Completion timing(Meters meters, long lengthBytes, Completion done) {
    long startNanos = clock.nanoTime();
    return failure -> {
      meters.record(clock.nanoTime() - startNanos, lengthBytes, failure);
      done.complete(failure);
    };
  }

  @Override
  public void read(long offsetBytes, MemorySegment target, Completion done) {
    device.read(offsetBytes, target, timing(reads, target.byteSize(), done));
  }

  @Override
  public void write(long offsetBytes, MemorySegment source, Completion done) {
    device.write(offsetBytes, source, timing(writes, source.byteSize(), done));
  }

  @Override
  public void flush(Completion done) {
    device.flush(timing(flushes, 0, done));
  }

  @Override
  public void discard(long offsetBytes, long lengthBytes, Completion done) {
    device.discard(offsetBytes, lengthBytes, timing(trims, lengthBytes, done));
  }

  @Override
  public void writeZeroes(long offsetBytes, long lengthBytes, boolean mayUnmap, Completion done) {
    Completion timed = timing(mayUnmap ? trims : zeroings, lengthBytes, done);
    device.writeZeroes(offsetBytes, lengthBytes, mayUnmap, timed);
  }

  @Override
  public void extents(long offsetBytes, long lengthBytes, ExtentSink sink, Completion done) {
    device.extents(offsetBytes, lengthBytes, sink, done);
  }

  @Override
  public long sizeBytes() {
    return device.sizeBytes();
  }

  @Override
  public int alignmentBytes() {
    return device.alignmentBytes();
  }

  @Override
  public boolean isReadOnly() {
    return device.isReadOnly();
  }

  @Override
  public boolean readsInline() {
    return device.readsInline();
  }

  @Override
  public void close() throws IOException {
    device.close();
  }
}
