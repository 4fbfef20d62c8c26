package org.wearaid.daemon.service;

import java.util.concurrent.CompletableFuture;
import org.wearaid.daemon.log.StandardStreams;

/** Lets the main thread choose the exit code, even after a signal. Safe for all threads. */
public final class Termination {
  private final CompletableFuture<Integer> exitCode = new CompletableFuture<>();

  /** From now on SIGTERM, SIGINT and SIGHUP run {@code stop}, and then wait for {@link #exit}. */
  void onSignal(Runnable stop) {
    Runnable hook =
        () -> {
          if (!exitCode.isDone()) {
            stop.run();
            // Left to itself, the JVM would exit with 128 plus the signal's number.
            Runtime.getRuntime().halt(exitCode.join());
          }
        };
    Runtime.getRuntime().addShutdownHook(new Thread(hook, "signal"));
  }

  public void exit(int code) {
    StandardStreams.drain();
    exitCode.complete(code);
    System.exit(code);
  }
}
