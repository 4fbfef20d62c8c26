package org.wearaid.daemon.cli;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Sizes, shares and durations, as people write and read them. */
final class Units {
  private static final String NUMBER = "(\\d+(?:\\.\\d+)?)";
  private static final String PREFIXES = "KMGTPE";

  private Units() {}

  /** {@code 512}, {@code 64K}, {@code 1.5G} and {@code 10GiB} are binary, {@code 10GB} decimal. */
  static final class Size implements ITypeConverter<Long> {
    private static final Pattern FORM =
        Pattern.compile(NUMBER + " ?(?:B|([" + PREFIXES + "])(IB|B)?)?");

    @Override
    public Long convert(String text) {
      Matcher size = FORM.matcher(text.toUpperCase(Locale.ROOT));
      if (!size.matches()) {
        throw new TypeConversionException("'" + text + "' is not a size like 512, 64K or 1.5G");
      }
      int power = size.group(2) == null ? 0 : PREFIXES.indexOf(size.group(2)) + 1;
      BigDecimal unit = BigDecimal.valueOf("B".equals(size.group(3)) ? 1000 : 1024).pow(power);
      BigDecimal bytes = new BigDecimal(size.group(1)).multiply(unit);
      try {
        return bytes.setScale(0, RoundingMode.DOWN).longValueExact();
      } catch (ArithmeticException e) {
        throw new TypeConversionException("'" + text + "' is too large a size");
      }
    }
  }

  /** {@code 20%}, or the same as a fraction below 1. A bare 20 is refused, not guessed at. */
  static final class Share implements ITypeConverter<Double> {
    private static final Pattern FORM = Pattern.compile(NUMBER + "%|0(\\.\\d+)?");

    @Override
    public Double convert(String text) {
      Matcher share = FORM.matcher(text);
      if (!share.matches()) {
        throw new TypeConversionException("'" + text + "' is not a share like 20%");
      }
      return share.group(1) == null
          ? Double.parseDouble(text)
          : new BigDecimal(share.group(1)).movePointLeft(2).doubleValue();
    }
  }

  /** {@code 90s}, {@code 12h}, {@code 30d}, {@code 2w} or {@code 5y}, a year being 365 days. */
  static final class Time implements ITypeConverter<Duration> {
    private static final Pattern FORM = Pattern.compile(NUMBER + " ?([smhdwy])");
    private static final Map<String, Integer> SECONDS =
        Map.of("s", 1, "m", 60, "h", 3600, "d", 86_400, "w", 7 * 86_400, "y", 365 * 86_400);
    private static final double MAX_SECONDS = 1e5 * 365 * 86_400;

    @Override
    public Duration convert(String text) {
      Matcher time = FORM.matcher(text.toLowerCase(Locale.ROOT));
      if (!time.matches()) {
        throw new TypeConversionException(
            "'" + text + "' is not a duration like 90s, 12h, 30d or 5y");
      }
      double seconds =
          Double.parseDouble(time.group(1)) * Objects.requireNonNull(SECONDS.get(time.group(2)));
      if (seconds > MAX_SECONDS) {
        throw new TypeConversionException("'" + text + "' is too long a duration");
      }
      return Duration.ofMillis(Math.round(seconds * 1000));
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

  static String share(double share) {
    return BigDecimal.valueOf(share).movePointRight(2).stripTrailingZeros().toPlainString() + "%";
  }
}
