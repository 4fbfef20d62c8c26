package org.wearaid.model.loss;

import java.util.List;
import java.util.Locale;

/** Six models of drive after four years in the field: Kishani, Tables VII and IX. */
public enum FieldModel {
  MLC_A(0.056, 0.311, 2, 772),
  MLC_B(0.065, 0.793, 3, 578),
  MLC_C(0.066, 0.307, 2, 555),
  MLC_D(0.042, 0.324, 3, 312),
  SLC_A(0.038, 0.390, 2, 584),
  SLC_B(0.023, 0.646, 2, 570);

  /** The time that the figures cover. */
  public static final double HOURS = 4 * 365 * 24;

  private final double chipShare;
  private final double blockShare;
  private final int medianBlocks;
  private final int meanBlocks;

  FieldModel(double chipShare, double blockShare, int medianBlocks, int meanBlocks) {
    this.chipShare = chipShare;
    this.blockShare = blockShare;
    this.medianBlocks = medianBlocks;
    this.meanBlocks = meanBlocks;
  }

  public String word() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The share of drives with a bad chip. */
  public double chipShare() {
    return chipShare;
  }

  /** The share of drives with a bad block. */
  public double blockShare() {
    return blockShare;
  }

  /** Among the drives that have any; likewise the mean. */
  public int medianBlocks() {
    return medianBlocks;
  }

  public int meanBlocks() {
    return meanBlocks;
  }

  public boolean isSlc() {
    return this == SLC_A || this == SLC_B;
  }

  /** Table IX: the median count of the drives that have at least 2, 3, 4 or 5 bad blocks. */
  int medianAfter(int blocks) {
    return (isSlc() ? List.of(5, 20, 45, 75) : List.of(143, 151, 158, 183)).get(blocks - 2);
  }
}
