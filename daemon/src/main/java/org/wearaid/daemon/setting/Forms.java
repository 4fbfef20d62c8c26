package org.wearaid.daemon.setting;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** How the settings' values are written. Their ranges are the array's to check. */
final class Forms {
  static final OrNone<Duration> DURATION =
      new OrNone<>("a duration", "off", Quantities::parseDuration, Quantities::duration);
  static final OrNone<Long> ENDURANCE =
      new OrNone<>("the rated writes", "off", Forms::parseEndurance, Quantities::size);
  static final OrNone<Integer> PAGES =
      new OrNone<>("a number of pages", "off", Forms::parseCount, Object::toString);
  static final OrNone<Double> SHARE =
      new OrNone<>("a share", "own", Quantities::parseShare, Quantities::share);

  private static final String UNLIMITED = "unlimited";
  private static final Pattern FACTOR = Pattern.compile("(\\d{1,9}(?:\\.\\d+)?)[xX]?");

  /**
   * A value that may be absent.
   *
   * @param none the word for that
   */
  record OrNone<T>(String what, String none, Function<String, T> parser, Function<T, String> text) {
    @Nullable T parse(String value) {
      try {
        return value.equalsIgnoreCase(none) ? null : parser.apply(value);
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException(e.getMessage() + "; give " + what + ", or " + none, e);
      }
    }

    String show(@Nullable T value) {
      return value == null ? none : text.apply(value);
    }
  }

  private Forms() {}

  static String word(Enum<?> choice) {
    return choice.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  static <E extends Enum<E>> E choice(E[] choices, String value) {
    for (E choice : choices) {
      if (word(choice).equalsIgnoreCase(value)) {
        return choice;
      }
    }
    String words = Arrays.stream(choices).map(Forms::word).collect(Collectors.joining(", "));
    throw new IllegalArgumentException("'" + value + "' is not a choice; give one of " + words);
  }

  /** There is no {@code off}, which could mean no limit as well as no slowing. */
  static double parseFactor(String value) {
    if (value.equalsIgnoreCase(UNLIMITED)) {
      return Double.POSITIVE_INFINITY;
    }
    Matcher factor = FACTOR.matcher(value);
    if (!factor.matches()) {
      throw new IllegalArgumentException(
          "'" + value + "' is not a factor like 4; give 1 never to slow writes, or " + UNLIMITED);
    }
    return Double.parseDouble(factor.group(1));
  }

  static String factor(double factor) {
    return Double.isInfinite(factor)
        ? UNLIMITED
        : BigDecimal.valueOf(factor).stripTrailingZeros().toPlainString();
  }

  static int parseParities(String value) {
    if (!value.matches("[12]")) {
      throw new IllegalArgumentException("'" + value + "' is not a choice; give 1 or 2");
    }
    return Integer.parseInt(value);
  }

  private static int parseCount(String value) {
    if (!value.matches("\\d{1,9}")) {
      throw new IllegalArgumentException("'" + value + "' is not a number like 8");
    }
    return Integer.parseInt(value);
  }

  /** Data sheets write 600 TBW for 600 TB. */
  private static long parseEndurance(String value) {
    try {
      return Quantities.parseSize(value.replaceFirst("(?i)(?<=[TP]B)W$", ""));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("'" + value + "' is not a size like 600TB, up to 9EB", e);
    }
  }
}
