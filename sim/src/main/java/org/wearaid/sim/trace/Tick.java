package org.wearaid.sim.trace;

import java.util.Arrays;
import java.util.Locale;

/** The unit in which a trace counts time. */
public enum Tick {
  NANOSECOND("ns", 1e-9),
  HUNDRED_NANOSECONDS("100ns", 1e-7),
  MICROSECOND("us", 1e-6),
  MILLISECOND("ms", 1e-3),
  SECOND("s", 1);

  private final String symbol;
  final double seconds;

  Tick(String symbol, double seconds) {
    this.symbol = symbol;
    this.seconds = seconds;
  }

  /** Throws {@link IllegalArgumentException} unless this is a unit's symbol. */
  public static Tick of(String text) {
    String symbol = text.toLowerCase(Locale.ROOT).replaceAll("[µμ]", "u");
    return Arrays.stream(values())
        .filter(tick -> tick.symbol.equals(symbol))
        .findAny()
        .orElseThrow(
            () -> new IllegalArgumentException("'" + text + "' is not ns, 100ns, us, ms or s"));
  }

  public String symbol() {
    return symbol;
  }
}
