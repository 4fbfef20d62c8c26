package org.wearaid.daemon.cli;

import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.util.Locale;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.wearaid.daemon.config.Config;
import org.wearaid.daemon.setting.Quantities;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Sizes, shares and durations, as people write and read them. */
final class Units {

  private static final String PREFIXES = "KMGTPE";

  private Units() {}

  static final class Size implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      return parse(Quantities::parseSize, text);
    }
  }

  static final class MapCache implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      return parse(Config::parseMapCache, text);
    }
  }

  static final class Share implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      return parse(Quantities::parseShare, text);
    }
  }

  /** {@code 10G/d} as bytes a day. Any unit of time will do. */
  static final class Rate implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      int slash = text.indexOf('/');
      try {
        String unit = slash < 0 ? "d" : text.substring(slash + 1);
        long bytes = Quantities.parseSize(slash < 0 ? text : text.substring(0, slash));
        if (unit.length() == 1) {
          return bytes / inDays(Quantities.parseDuration("1" + unit));
        }
      } catch (IllegalArgumentException _) {
        // The example below says more than the cause would.
      }
      throw new TypeConversionException("'" + text + "' is not a rate like 10G/d");
    }
  }

  static final class Time implements ITypeConverter<Duration> {
    @Override
    public Duration convert(String text) {
      return parse(Quantities::parseDuration, text);
    }
  }

  static <T> T parse(Function<String, T> parser, String text) {
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException e) {
      throw new TypeConversionException(e.getMessage());
    }
  }

  static String size(long bytes) {
    if (bytes < 1024) {
      return bytes + " B";
    }
    int power = (Long.SIZE - 1 - Long.numberOfLeadingZeros(bytes)) / 10;
    return String.format(
        Locale.ROOT, "%.1f %ciB", bytes / Math.pow(1024, power), PREFIXES.charAt(power - 1));
  }

  /** Roughly, for a time that is left. */
  static String time(long seconds) {
    if (seconds < 100) {
      return seconds + " s";
    }
    long minutes = Math.round(seconds / 60.0);
    return minutes < 100 ? minutes + " min" : minutes / 60 + " h " + minutes % 60 + " min";
  }

  /** Roughly, for anything from seconds to centuries. */
  static String days(double days) {
    if (days < 2) {
      long seconds = Math.round(days * 86_400);
      return seconds < 6000 ? time(seconds) : String.format(Locale.ROOT, "%.1f h", days * 24);
    }
    if (days < 730) {
      return String.format(Locale.ROOT, days < 100 ? "%.1f days" : "%.0f days", days);
    }
    return days > 36_500 ? "over 100 years" : String.format(Locale.ROOT, "%.1f years", days / 365);
  }

  static String pages(long count) {
    return count + (count == 1 ? " page" : " pages");
  }

  static String share(double share) {
    return Quantities.share(share);
  }

  static double inDays(Duration time) {
    return time.toMillis() / 86_400_000.0;
  }

  /** Three digits, with an exponent only where it is very small or large. */
  static String figure(double value) {
    BigDecimal rounded = BigDecimal.valueOf(value).round(new MathContext(3)).stripTrailingZeros();
    if (value == 0 || (value >= 1e-4 && value < 1e9)) {
      return rounded.toPlainString();
    }
    int exponent = rounded.precision() - rounded.scale() - 1;
    return rounded.scaleByPowerOfTen(-exponent).toPlainString() + "e" + exponent;
  }

  /** In percent however small, so that a column has one unit. */
  static String chance(double chance) {
    return figure(100 * chance) + "%";
  }

  /** For JSON, which has no number for the infinite or the unknown. */
  static @Nullable Double finite(double value) {
    return Double.isFinite(value) ? value : null;
  }
}
