package org.wearaid.daemon.setting;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Sizes, shares and durations as text. Parsers throw {@link IllegalArgumentException} with
 * examples.
 */
public final class Quantities {
  private static final String NUMBER = "(\\d+(?:\\.\\d+)?)";
  private static final Pattern SHARE = Pattern.compile(NUMBER + "%|0(\\.\\d+)?");
  private static final String UNITS = "ywdhms";
  private static final long[] UNIT_SECONDS = {365 * 86_400, 7 * 86_400, 86_400, 3600, 60, 1};
  private static final Pattern DURATION = Pattern.compile(NUMBER + " ?([" + UNITS + "])");
  private static final double MAX_SECONDS = 1e5 * 365 * 86_400;

  private static final String PREFIXES = "KMGTPE";
  private static final Pattern SIZE =
      Pattern.compile(NUMBER + " ?(?:B|([" + PREFIXES + "])(IB|B)?)?");

  private Quantities() {}

  /** {@code 512}, {@code 64K}, {@code 1.5G} and {@code 10GiB} are binary, {@code 10GB} decimal. */
  public static long parseSize(String text) {
    Matcher size = SIZE.matcher(text.toUpperCase(Locale.ROOT));
    if (!size.matches()) {
      throw new IllegalArgumentException("'" + text + "' is not a size like 512, 64K or 1.5G");
    }
    int power = size.group(2) == null ? 0 : PREFIXES.indexOf(size.group(2)) + 1;
    BigDecimal unit = BigDecimal.valueOf("B".equals(size.group(3)) ? 1000 : 1024).pow(power);
    BigDecimal bytes = new BigDecimal(size.group(1)).multiply(unit);
    try {
      return bytes.setScale(0, RoundingMode.DOWN).longValueExact();
    } catch (ArithmeticException e) {
      throw new IllegalArgumentException("'" + text + "' is too large a size", e);
    }
  }

  /** In the largest unit that is exact, binary or decimal. */
  public static String size(long bytes) {
    for (int power = PREFIXES.length(); power > 0 && bytes > 0; power--) {
      char prefix = PREFIXES.charAt(power - 1);
      long binary = 1L << (10 * power);
      long decimal = Math.powExact(1000L, power);
      if (bytes % decimal == 0) {
        return bytes / decimal + "" + prefix + "B";
      }
      if (bytes % binary == 0) {
        return bytes / binary + "" + prefix + "iB";
      }
    }
    return Long.toString(bytes);
  }

  /** {@code 20%}, or the same as a fraction below 1. A bare 20 is refused, not guessed at. */
  public static double parseShare(String text) {
    Matcher share = SHARE.matcher(text);
    if (!share.matches()) {
      throw new IllegalArgumentException("'" + text + "' is not a share like 20%");
    }
    return share.group(1) == null
        ? Double.parseDouble(text)
        : new BigDecimal(share.group(1)).movePointLeft(2).doubleValue();
  }

  /** {@code 90s}, {@code 12h}, {@code 30d}, {@code 2w} or {@code 5y}, a year being 365 days. */
  public static Duration parseDuration(String text) {
    Matcher time = DURATION.matcher(text.toLowerCase(Locale.ROOT));
    if (!time.matches()) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a duration like 90s, 12h, 30d or 5y");
    }
    double seconds = Double.parseDouble(time.group(1)) * UNIT_SECONDS[UNITS.indexOf(time.group(2))];
    if (seconds > MAX_SECONDS) {
      throw new IllegalArgumentException("'" + text + "' is too long a duration");
    }
    return Duration.ofMillis(Math.round(seconds * 1000));
  }

  public static String share(double share) {
    return BigDecimal.valueOf(share).movePointRight(2).stripTrailingZeros().toPlainString() + "%";
  }

  /** In the largest unit that is exact, so that it parses to the same duration. */
  public static String duration(Duration duration) {
    long millis = duration.toMillis();
    for (int unit = 0; unit < UNIT_SECONDS.length; unit++) {
      long unitMillis = 1000 * UNIT_SECONDS[unit];
      if (millis >= unitMillis && millis % unitMillis == 0) {
        return millis / unitMillis + UNITS.substring(unit, unit + 1);
      }
    }
    return BigDecimal.valueOf(millis, 3).stripTrailingZeros().toPlainString() + "s";
  }
}
