package org.wearaid.daemon.cli;

import org.wearaid.block.Clock;
import org.wearaid.emu.Timing;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The flags that say how time passes for emulated SSDs. */
final class TimingOptions {
  @Option(
      names = "--time-scale",
      paramLabel = "DURATION",
      converter = Scale.class,
      description = "How much an emulated SSD ages each second, such as 1d. Default: 1s.")
  double scale = 1;

  @Option(
      names = "--real-latency",
      description = "Let an emulated SSD take as long as its chips would.")
  boolean realLatency;

  Timing timing() {
    return new Timing(Clock.SYSTEM, scale, realLatency);
  }

  static final class Scale implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      double scale = new Units.Time().convert(text.replaceFirst("/s$", "")).toMillis() / 1e3;
      if (scale > Timing.MAX_TIME_SCALE) {
        throw new TypeConversionException("'" + text + "' is more than 30 years a second");
      }
      return scale;
    }
  }
}
