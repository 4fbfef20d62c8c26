package org.wearaid.model.amplification;

/**
 * The write amplification of rewriting each page in which a read finds an error.
 *
 * @param readsPerWrite reads of a page for each host write, both arriving at random
 * @param errorsPerWrite bit errors that a page gathers in the mean time between two host writes
 */
public record WriteBackCost(double readsPerWrite, double errorsPerWrite) {
  public WriteBackCost {
    if (!(readsPerWrite > 0 && errorsPerWrite >= 0)) {
      throw new IllegalArgumentException("write-back needs reads, and no negative error rate");
    }
  }

  /** Moon, Eq. 2.4 on the chain of Figure 2.3, in which only a read clears a page's errors. */
  public double whenOnlyReadsClear() {
    return 1 + readsPerWrite * errorsPerWrite / (readsPerWrite + errorsPerWrite);
  }

  /** The same chain where a host write clears them too. */
  public double whenWritesClearToo() {
    return 1 + readsPerWrite * errorsPerWrite / (readsPerWrite + 1 + errorsPerWrite);
  }
}
