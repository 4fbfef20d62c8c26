package org.wearaid.daemon.control;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.SequencedSet;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Answers the control socket, each client on a thread of its own. Clients that never finish their
 * request are dropped, oldest first, to make room for new ones.
 */
public final class ControlServer implements Closeable {
  static final int MAX_UNHEARD_CLIENTS = 64;
  private static final int LAST_REPLIES_SECONDS = 5;
  private static final Logger LOG = LoggerFactory.getLogger(ControlServer.class);

  private final PrivateSocket socket;
  private final Handler handler;
  private final ExecutorService threads =
      Executors.newThreadPerTaskExecutor(Thread.ofPlatform().daemon().name("control").factory());

  /** Clients whose request is still to come. Guarded by itself. */
  private final SequencedSet<SocketChannel> unheard = new LinkedHashSet<>();

  /** Carries out commands, several at once. It may block. */
  @FunctionalInterface
  public interface Handler {
    /** Returns the result; an exception's message goes to the client instead. */
    JsonNode answer(String command, JsonNode request) throws IOException;
  }

  private ControlServer(PrivateSocket socket, Handler handler) {
    this.socket = socket;
    this.handler = handler;
  }

  public static ControlServer start(Path path, Handler handler) throws IOException {
    ControlServer server = new ControlServer(PrivateSocket.listen(path), handler);
    server.threads.execute(server::acceptClients);
    return server;
  }

  private void acceptClients() {
    while (true) {
      try {
        admit(socket.accept());
      } catch (ClosedChannelException e) {
        dropUnheard(0);
        threads.shutdown();
        return;
      } catch (IOException e) {
        // Such as a lack of descriptors, which passes.
        LOG.debug("Cannot accept a control client", e);
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
      }
    }
  }

  private void admit(SocketChannel client) {
    synchronized (unheard) {
      unheard.add(client);
    }
    dropUnheard(MAX_UNHEARD_CLIENTS);
    threads.execute(() -> converse(client));
  }

  private void dropUnheard(int keepCount) {
    synchronized (unheard) {
      while (unheard.size() > keepCount) {
        try {
          unheard.removeFirst().close();
        } catch (IOException e) {
          LOG.debug("Cannot drop a control client", e);
        }
      }
    }
  }

  private void converse(SocketChannel client) {
    try (client) {
      JsonNode request;
      try {
        request = Wire.receive(client);
      } finally {
        synchronized (unheard) {
          unheard.remove(client);
        }
      }
      Wire.send(client, reply(request));
    } catch (IOException e) {
      LOG.debug("A control client left or sent garbage", e);
    }
  }

  private JsonNode reply(JsonNode request) {
    try {
      JsonNode result = handler.answer(request.path(Wire.COMMAND).asText(), request);
      return Wire.message().set(Wire.RESULT, result);
    } catch (IOException e) {
      return Wire.message().put(Wire.ERROR, e.getMessage());
    }
  }

  /** Frees the path for another daemon. Requests that have come are still answered. */
  public void stopListening() {
    try {
      socket.close();
    } catch (IOException e) {
      LOG.warn("Cannot remove the control socket: {}", e.toString());
    }
  }

  /** Stops listening, and gives the last replies a moment to leave. */
  @Override
  public void close() {
    stopListening();
    try {
      threads.awaitTermination(LAST_REPLIES_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
