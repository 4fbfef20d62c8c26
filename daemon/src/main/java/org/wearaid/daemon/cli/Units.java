package org.wearaid.daemon.cli;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.wearaid.daemon.setting.Quantities;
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

  static final class Share implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      return parse(Quantities::parseShare, text);
    }
  }

  static final class Time implements ITypeConverter<Duration> {
    @Override
    public Duration convert(String text) {
      return parse(Quantities::parseDuration, text);
    }
  }

  private static <T> T parse(Function<String, T> parser, String text) {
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

  static String pages(long count) {
    return count + (count == 1 ? " page" : " pages");
  }

  static String share(double share) {
    return Quantities.share(share);
  }
}
