package org.wearaid.model.loss;

/**
 * wearaid's vertical stripes, on all data. Row r of a column is in stripe r mod {@code stripes}. A
 * stripe with no more bad pages than parities is restored from its own member, if that is alive.
 * The parity pages themselves are taken never to fail.
 *
 * @param parities 0 for no vertical parity
 */
public record Vertical(int parities, int columnRows, int stripes) {
  public static final Vertical NONE = new Vertical(0, 1, 1);

  public Vertical {
    if (parities < 0 || parities > 2) {
      throw new IllegalArgumentException("give 0, 1 or 2 vertical parities");
    }
    if (Integer.bitCount(columnRows) != 1 || stripes < 1 || stripes > columnRows) {
      throw new IllegalArgumentException("a column has a power of two of rows, and a stripe");
    }
  }
}
