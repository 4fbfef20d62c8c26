package org.wearaid.block;

import java.io.IOException;

/** The storage under a device is full. The device is healthy, and the write can be repeated. */
public final class NoSpaceException extends IOException {
  public NoSpaceException(String message) {
    super(message);
  }
}
