package org.wearaid.nbd;

import java.io.IOException;

/** Another server listens at a Unix socket's path. */
public final class SocketInUseException extends IOException {
  SocketInUseException(Throwable cause) {
    super("another server listens there; stop it or choose another path", cause);
  }
}
