package org.wearaid.model.amplification;

/** A workload in which {@code hotWrites} of the writes go to {@code hotData} of the data. */
public record Skew(double hotData, double hotWrites) {
  /** Every page is as likely as any other. */
  public static final Skew UNIFORM = new Skew(0.5, 0.5);

  public Skew {
    if (!(hotData > 0 && hotData < 1 && hotWrites > 0 && hotWrites < 1)) {
      throw new IllegalArgumentException(
          "the hot shares of data and writes must lie strictly between 0% and 100%");
    }
  }
}
