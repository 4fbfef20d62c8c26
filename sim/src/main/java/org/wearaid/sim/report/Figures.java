package org.wearaid.sim.report;

import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;

/** Numbers as reports print them, in any locale. */
final class Figures {
  private Figures() {}

  static String fixed(double value, int decimals) {
    return String.format(Locale.ROOT, "%." + decimals + "f", value);
  }

  /** To three digits, or more if they are all before the point. */
  static String significant(double value) {
    if (!Double.isFinite(value)) {
      return Double.isNaN(value) ? "-" : "endless";
    }
    if (value >= 1000) {
      return fixed(value, 0);
    }
    return String.format(Locale.ROOT, value == 0 ? "%.0f" : "%.3g", value);
  }

  static String size(double bytes) {
    return bytes < 1 << 20 ? fixed(bytes / 1024, 0) + " KiB" : fixed(bytes / (1 << 20), 1) + " MiB";
  }

  /** A share that was given, such as 0.25%. */
  static String percent(double share) {
    return BigDecimal.valueOf(share).movePointRight(2).stripTrailingZeros().toPlainString() + "%";
  }

  /** The largest distance of a value from its reference, as a share of that. */
  static <T> String worstGap(
      List<T> items, ToDoubleFunction<T> value, ToDoubleFunction<T> reference) {
    double worst =
        items.stream()
            .mapToDouble(
                item -> Math.abs(value.applyAsDouble(item) / reference.applyAsDouble(item) - 1))
            .max()
            .orElse(0);
    return fixed(100 * worst, 1) + "%";
  }
}
