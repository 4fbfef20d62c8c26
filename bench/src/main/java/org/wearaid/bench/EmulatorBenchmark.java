package org.wearaid.bench;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.wearaid.emu.Counter;
import org.wearaid.emu.SimulatedDrive;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Preset;

/**
 * Host page writes a second on a full drive without payloads, in steady state. The pages that
 * cleaning moves in the same time come on top, as {@code movedPages}.
 */
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class EmulatorBenchmark {
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  /** The drive, filled once. JMH reports each public number here as a rate. */
  @State(Scope.Thread)
  @AuxCounters(AuxCounters.Type.OPERATIONS)
  public static class Full {
    @Param("1024")
    int sizeMib;

    @Param({"25", "7"})
    int overprovisionPercent;

    private final SplittableRandom random = new SplittableRandom(1);
    private SimulatedDrive drive;
    private int next;
    private long movedBefore;
    private long cpuNanosBefore;

    @Setup
    public void fill() throws IOException {
      drive =
          new SimulatedDrive(
              DriveSpec.builder((long) sizeMib << 20, Preset.MLC)
                  .overprovision(overprovisionPercent / 100.0)
                  .build());
      for (int page = 0; page < drive.pageCount(); page++) {
        drive.write(page);
      }
    }

    @Setup(Level.Iteration)
    public void start() {
      movedBefore = drive.info().count(Counter.CLEANING_PAGES);
      cpuNanosBefore = THREADS.getCurrentThreadCpuTime();
    }

    public long movedPages() {
      return drive.info().count(Counter.CLEANING_PAGES) - movedBefore;
    }

    /** As a rate, this is the share of a core that the run got. */
    public double cpuSeconds() {
      return (THREADS.getCurrentThreadCpuTime() - cpuNanosBefore) / 1e9;
    }
  }

  @Benchmark
  public void uniform(Full full) throws IOException {
    full.drive.write(full.random.nextInt(full.drive.pageCount()));
  }

  @Benchmark
  public void sequential(Full full) throws IOException {
    full.drive.write(full.next);
    full.next = full.next + 1 == full.drive.pageCount() ? 0 : full.next + 1;
  }
}
