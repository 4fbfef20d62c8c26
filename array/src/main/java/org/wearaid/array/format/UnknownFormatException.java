package org.wearaid.array.format;

import java.io.IOException;

/** A label was written by a release that this one does not understand. */
public final class UnknownFormatException extends IOException {
  private final boolean intact;

  UnknownFormatException(String what, boolean intact) {
    super(what + "; use the release of wearaid that wrote it, or a later one");
    this.intact = intact;
  }

  /** Whether the label's checksum holds. If not, it may be a damaged label of this version. */
  public boolean isIntact() {
    return intact;
  }
}
