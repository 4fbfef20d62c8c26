package org.wearaid.nbd;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Logs each kind of problem on its 1st, 10th, 100th... occurrence, so that neither a failed device
 * nor a broken client floods the log. Guarded by its monitor.
 */
final class ProblemLog {
  private static final Logger LOG = LoggerFactory.getLogger(NbdServer.class);

  private final Map<String, Long> counts = new HashMap<>();

  void requestFailed(Command command, Throwable cause) {
    report("NBD " + command + " failed", cause);
  }

  void connectionFailed(Throwable cause) {
    if (cause instanceof IOException) {
      LOG.debug("An NBD client went away", cause);
    } else {
      report("An NBD connection failed", cause);
    }
  }

  private void report(String what, Throwable cause) {
    long count = count(what + cause.getClass().getName());
    if (count != Math.round(Math.pow(10, Math.floor(Math.log10((double) count))))) {
      return;
    }
    if (cause instanceof IOException) {
      LOG.warn("{} ({} so far): {}", what, count, cause.getMessage());
    } else {
      LOG.error("{} ({} so far)", what, count, cause);
    }
  }

  private synchronized long count(String kind) {
    return counts.merge(kind, 1L, Long::sum);
  }
}
