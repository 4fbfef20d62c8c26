package org.wearaid.bench;

import java.io.IOException;
import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.wearaid.emu.SimulatedDrive;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Preset;

/**
 * Host page writes a second on a full drive without payloads, in steady state. What cleaning moves
 * comes on top, and is not counted.
 */
@State(Scope.Thread)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class EmulatorBenchmark {
  @Param("1024")
  public int sizeMib;

  @Param({"25", "7"})
  public int overprovisionPercent;

  private final SplittableRandom random = new SplittableRandom(1);
  private SimulatedDrive drive;
  private int next;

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

  @Benchmark
  public void uniform() throws IOException {
    drive.write(random.nextInt(drive.pageCount()));
  }

  @Benchmark
  public void sequential() throws IOException {
    drive.write(next);
    next = next + 1 == drive.pageCount() ? 0 : next + 1;
  }
}
