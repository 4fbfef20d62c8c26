package org.wearaid.block.linux;

import java.io.IOException;
import java.nio.file.Path;

/** Someone else holds the device. */
public final class InUseException extends IOException {
  InUseException(Path path) {
    super(path + " is in use; stop the daemon or program that holds it, or unmount it");
  }
}
