package org.wearaid.nbd;

import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a change from an abandoned connection from starting after the changes that replaced it.
 *
 * <p>A client that times out hangs up and sends the write again on another connection, followed by
 * newer ones. The first copy may still lie in a socket or an inbox, and its event loop may not have
 * heard of the hang-up. So whenever changes switch to another connection, its socket is asked. The
 * question and the start are one step under this monitor: if the client was still there, whatever
 * it sends after leaving starts later, however long a thread stalls.
 */
final class ChangeGate {
  private @Nullable BooleanSupplier lastPassed;

  /**
   * Starts the change, or returns false because its client may have hung up.
   *
   * @param mayBeAbandoned the same instance for all changes of a connection
   */
  @SuppressWarnings("ReferenceEquality")
  synchronized boolean start(Request change, BooleanSupplier mayBeAbandoned) {
    if (mayBeAbandoned != lastPassed) {
      if (mayBeAbandoned.getAsBoolean()) {
        return false;
      }
      lastPassed = mayBeAbandoned;
    }
    change.start();
    return true;
  }
}
