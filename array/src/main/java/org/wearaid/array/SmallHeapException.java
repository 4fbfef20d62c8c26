package org.wearaid.array;

import java.io.IOException;

/** A cache does not fit into this process, which is no reason to give up what it holds. */
final class SmallHeapException extends IOException {
  private static final long serialVersionUID = 1;

  SmallHeapException(long neededBytes) {
    super(
        "a cache of this size needs a larger heap; put -Xmx%dg in WEARAID_JAVA_OPTIONS"
            .formatted(Math.ceilDiv(neededBytes, 1L << 30)));
  }
}
