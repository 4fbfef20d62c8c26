package org.wearaid.sim.plan;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.CreateOptions;
import org.wearaid.array.Projection;
import org.wearaid.erasure.Level;
import org.wearaid.model.loss.DrivePool;
import org.wearaid.model.loss.Scenario;
import org.wearaid.model.loss.Shape;
import org.wearaid.model.loss.Usage;

/**
 * All that the levels have in common when they are compared.
 *
 * @param reserve as for {@code create}
 * @param scrubInterval null for none
 * @param errorsPerBit bad pages for each bit that a new drive reads or writes
 */
public record Conditions(
    Drives drives,
    Load load,
    double reserve,
    Duration mission,
    @Nullable Duration scrubInterval,
    Duration rebuildTime,
    double errorsPerBit) {

  Projection array(String name, Level level) {
    return new Projection(
        new CreateOptions(name, level, reserve), drives.count(), drives.sizeBytes());
  }

  double memberBytesPerDay(double amplification) {
    return load.writeBytesPerDay() * amplification / drives.count();
  }

  /** The mission of new drives, with so many bytes written to them for each of a client's. */
  Scenario scenario(Shape shape, DrivePool pool, double amplification) {
    double written = memberBytesPerDay(amplification) / 24;
    double read = load.readBytesPerDay() / drives.count() / 24;
    return new Scenario(
        shape,
        pool,
        new Usage(written + read, drives.enduranceBytes() / written, errorsPerBit),
        hours(mission),
        scrubInterval == null ? Double.POSITIVE_INFINITY : hours(scrubInterval),
        hours(rebuildTime));
  }

  Conditions withRepairs(@Nullable Duration scrubs, Duration rebuilds) {
    return new Conditions(drives, load, reserve, mission, scrubs, rebuilds, errorsPerBit);
  }

  static double hours(Duration time) {
    return time.toMillis() / 3_600_000.0;
  }
}
