package org.wearaid.array.format;

/**
 * The vertical stripes of a column. Neighbouring rows belong to different ones, through the parity
 * too, so a run of as many bad pages as there are stripes costs each stripe one.
 *
 * <pre>
 * | rows of commits and the summary | a P for each stripe | a Q for each stripe | header |
 * </pre>
 */
public record VerticalShape(int columnPages) {
  /** No stripe has more pages, with its parity. */
  public static final int STRIPE_PAGES = 128;

  public static final int MOST_PARITIES = 2;

  public int stripeCount() {
    return Math.ceilDiv(columnPages, STRIPE_PAGES);
  }

  /** The first row of the vertical reserve. */
  public int reserveRow() {
    return headerRow() - MOST_PARITIES * stripeCount();
  }

  public int headerRow() {
    return columnPages - 1;
  }

  /** The stripe that a row belongs to, or holds parity of. */
  public int stripeOf(int row) {
    return row % stripeCount();
  }

  /** The place in its stripe of a row before the reserve. */
  public int indexOf(int row) {
    return row / stripeCount();
  }

  /** Whether a row of the reserve holds a P (0) or a Q (1). */
  public int parityOf(int row) {
    return (row - reserveRow()) / stripeCount();
  }
}
