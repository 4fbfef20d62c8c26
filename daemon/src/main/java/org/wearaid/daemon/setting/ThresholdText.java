package org.wearaid.daemon.setting;

import org.wearaid.array.tier.admit.AdmitPolicy;
import org.wearaid.array.tier.admit.Thresholds;

/** A policy's thresholds as people write them. */
public final class ThresholdText {
  private ThresholdText() {}

  /** Throws {@link IllegalArgumentException} with an example. */
  public static Thresholds parse(AdmitPolicy policy, String text) {
    return switch (policy) {
      case LRU -> throw new IllegalArgumentException("lru admits every miss; give no threshold");
      case PROBABILITY -> Thresholds.both(probability(text));
      case SIZE -> Thresholds.both((double) Quantities.parseSize(text));
      case HOTNESS -> Thresholds.both(count(text));
      case SPLIT -> {
        int comma = text.indexOf(',');
        yield comma < 0
            ? Thresholds.both(probability(text))
            : new Thresholds(
                probability(text.substring(0, comma)), probability(text.substring(comma + 1)));
      }
    };
  }

  private static double probability(String text) {
    String number = text.strip();
    if (number.matches("1(\\.0+)?|100(\\.0+)?%")) {
      return 1;
    }
    if (!number.matches("0(\\.\\d+)?|\\d\\d?(\\.\\d+)?%")) {
      throw new IllegalArgumentException("'" + text + "' is not a probability like 0.3 or 30%");
    }
    return Quantities.parseShare(number);
  }

  private static int count(String text) {
    if (!text.matches("\\d{1,9}")) {
      throw new IllegalArgumentException("'" + text + "' is not a count of misses like 2");
    }
    return Integer.parseInt(text);
  }
}
