package org.wearaid.daemon.control;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.ByteChannel;
import java.nio.channels.Channels;
import java.nio.channels.ClosedChannelException;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.SequencedSet;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.wearaid.nbd.SocketInUseException;
import org.wearaid.nbd.UnixListener;

/**
 * Answers the control socket, each client on a thread of its own. Clients that never finish their
 * request are dropped, oldest first, to make room for new ones.
 */
public final class ControlServer implements Closeable {
  static final int MAX_UNHEARD_CLIENTS = 64;
  private static final int LAST_REPLIES_SECONDS = 5;
  private static final int MAX_REQUEST_BYTES = 1 << 20;
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Logger LOG = LoggerFactory.getLogger(ControlServer.class);

  private final UnixListener socket;
  private final Handler handler;
  private final ExecutorService threads =
      Executors.newThreadPerTaskExecutor(Thread.ofPlatform().daemon().name("control").factory());

  /** Clients whose request is still to come. Guarded by itself. */
  private final SequencedSet<ByteChannel> unheard = new LinkedHashSet<>();

  /** Carries out commands, several at once. It may block. */
  @FunctionalInterface
  public interface Handler {
    /** Returns the result; an exception's message goes to the client instead. */
    JsonNode answer(String command, JsonNode request) throws IOException;
  }

  private ControlServer(UnixListener socket, Handler handler) {
    this.socket = socket;
    this.handler = handler;
  }

  public static ControlServer start(Path path, Handler handler) throws IOException {
    ControlServer server = new ControlServer(listen(path), handler);
    server.threads.execute(server::acceptClients);
    return server;
  }

  private static UnixListener listen(Path path) throws IOException {
    try {
      return UnixListener.open(path);
    } catch (SocketInUseException e) {
      throw new IOException(
          path + " is in use by another daemon; stop that, or give this one its own --control PATH",
          e);
    } catch (IOException e) {
      throw new IOException("cannot listen at --control " + path + ": " + e.getMessage(), e);
    }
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

  private void admit(ByteChannel client) {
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

  private void converse(ByteChannel client) {
    try (client) {
      JsonNode request;
      try {
        request = JSON.readTree(Channels.newInputStream(client).readNBytes(MAX_REQUEST_BYTES));
      } finally {
        synchronized (unheard) {
          unheard.remove(client);
        }
      }
      Channels.newOutputStream(client).write(JSON.writeValueAsBytes(reply(request)));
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
