package org.wearaid.nbd;

import io.netty.handler.ssl.NotSslRecordException;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import javax.net.ssl.SSLException;
import org.slf4j.Logger;

/**
 * Logs each kind of problem at most once a minute and counts the rest, so that neither a failed
 * device nor a broken client floods the log. Guarded by its monitor.
 */
final class ProblemLog {
  private static final long QUIET_NANOS = TimeUnit.MINUTES.toNanos(1);
  private static final String TLS_FAILED = "TLS with an NBD client failed";

  private final Logger log;
  private final LongSupplier nanoTime;
  private final Map<String, Tally> tallies = new HashMap<>();

  private static final class Tally {
    long count;
    long loggedNanos;
  }

  ProblemLog(Logger log, LongSupplier nanoTime) {
    this.log = log;
    this.nanoTime = nanoTime;
  }

  void requestFailed(Command command, Throwable cause) {
    report("NBD " + command + " failed", cause);
  }

  void connectionFailed(Throwable cause) {
    if (cause.getCause() instanceof NotSslRecordException) {
      // Its own message is a dump of all that came.
      report(TLS_FAILED, new SSLException("it sent something other than TLS"));
    } else if (cause.getCause() instanceof SSLException refusal) {
      report(TLS_FAILED, refusal);
    } else if (cause instanceof IOException) {
      log.debug("An NBD client went away", cause);
    } else {
      report("An NBD connection failed", cause);
    }
  }

  private synchronized void report(String what, Throwable cause) {
    Tally tally = tallies.computeIfAbsent(what + cause.getClass().getName(), _ -> new Tally());
    long nowNanos = nanoTime.getAsLong();
    if (++tally.count > 1 && nowNanos - tally.loggedNanos < QUIET_NANOS) {
      return;
    }
    tally.loggedNanos = nowNanos;
    if (cause instanceof IOException) {
      log.warn("{} ({} so far): {}", what, tally.count, cause.getMessage());
    } else {
      log.error("{} ({} so far)", what, tally.count, cause);
    }
  }
}
