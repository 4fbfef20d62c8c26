package org.wearaid.array.repair;

import java.io.IOException;

/** A drive does not answer reads at the moment, so what it was given cannot be checked. */
final class UnansweredException extends IOException {
  UnansweredException() {
    super("it does not answer reads");
  }
}
