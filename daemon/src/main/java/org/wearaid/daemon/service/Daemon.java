package org.wearaid.daemon.service;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.wearaid.daemon.control.ControlServer;
import org.wearaid.daemon.linux.Supervisor;
import org.wearaid.daemon.log.StandardStreams;

/**
 * The life of a daemon, from taking its control socket to answering {@code stop}. The thread in
 * {@link #run} opens and closes everything; signals and control requests only ask it to.
 */
public final class Daemon {
  private final CountDownLatch stopRequest = new CountDownLatch(1);

  /** Completed once all is released, with what went wrong or null. */
  private final CompletableFuture<@Nullable String> stopped = new CompletableFuture<>();

  private volatile @Nullable Service service;

  /** Opens an export, calls {@link Daemon#serve}, and releases all that it made. */
  @FunctionalInterface
  public interface Work {
    void run(Daemon daemon) throws IOException;
  }

  private Daemon() {}

  /** Takes the control socket first, so that a daemon that cannot have it touches no member. */
  public static void run(Path controlSocket, Termination termination, Work work)
      throws IOException {
    Daemon daemon = new Daemon();
    termination.onSignal(daemon.stopRequest::countDown);
    try (ControlServer control = ControlServer.start(controlSocket, daemon::answer)) {
      String failure = "see its log";
      try {
        work.run(daemon);
        failure = null;
      } catch (IOException e) {
        failure = e.getMessage();
        throw e;
      } finally {
        // In this order, a new daemon can start the moment that stop returns.
        control.stopListening();
        daemon.stopped.complete(failure);
      }
    }
  }

  /** Announces the export, and returns when the daemon is to stop. */
  public void serve(Service opened) {
    service = opened;
    // Whoever has seen the line finds the warnings of the start in the log.
    StandardStreams.drain();
    System.out.println("ready " + opened.uri());
    Supervisor supervisor = Supervisor.ofThisProcess();
    supervisor.tell("READY=1");
    try {
      stopRequest.await();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    supervisor.tell("STOPPING=1");
    String loss = opened.lossByStopping();
    if (loss != null) {
      LoggerFactory.getLogger(Daemon.class).error("Stopping, although {}", loss);
    }
  }

  private JsonNode answer(String command, JsonNode request) throws IOException {
    // A daemon can be stopped before it has anything to serve.
    return command.equals("stop")
        ? stop(request.path("force").asBoolean())
        : service().answer(command, request);
  }

  static IOException unknown(String command) {
    return new IOException("the daemon has no command '" + command + "'; restart it");
  }

  private Service service() throws IOException {
    Service current = service;
    if (current == null) {
      throw new IOException("the daemon is still opening its array; try again shortly");
    }
    return current;
  }

  private JsonNode stop(boolean force) throws IOException {
    Service current = service;
    String loss = force || current == null ? null : current.lossByStopping();
    if (loss != null) {
      throw new IOException(loss + "; see wearaid status, or give it up with --force");
    }
    stopRequest.countDown();
    String failure = stopped.join();
    if (failure != null) {
      throw new IOException("the daemon stopped, but not cleanly: " + failure);
    }
    return NullNode.getInstance();
  }
}
