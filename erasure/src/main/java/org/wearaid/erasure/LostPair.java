package org.wearaid.erasure;

/**
 * How to find two lost data columns x and y from P and Q.
 *
 * <p>Adding the surviving columns to the parities leaves P' = d[x] + d[y] and Q' = g^x * d[x] + g^y
 * * d[y]. So d[x] = (g^y * P' + Q') / (g^x + g^y), and d[y] = P' + d[x].
 *
 * @param columns the mask of x and y
 * @param pFactor the factor of P' in d[x]
 * @param qFactor the factor of Q' in d[x]
 */
record LostPair(int columns, int pFactor, int qFactor) {
  /** Made ahead, so that decoding allocates nothing. */
  private static final LostPair[][] PAIRS = new LostPair[Code.MAX_COLUMNS][Code.MAX_COLUMNS];

  static {
    for (int x = 0; x < Code.MAX_COLUMNS; x++) {
      for (int y = 0; y < Code.MAX_COLUMNS; y++) {
        if (x != y) {
          int qFactor = Galois.inverse(Galois.power(x) ^ Galois.power(y));
          int pFactor = Galois.multiply(Galois.power(y), qFactor);
          PAIRS[x][y] = new LostPair((1 << x) | (1 << y), pFactor, qFactor);
        }
      }
    }
  }

  /** The columns must differ. */
  static LostPair of(int x, int y) {
    return PAIRS[x][y];
  }
}
