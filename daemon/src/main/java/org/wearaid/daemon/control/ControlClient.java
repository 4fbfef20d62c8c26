package org.wearaid.daemon.control;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.net.SocketException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Timer;
import java.util.TimerTask;

/** Puts requests to the daemon at a control socket. */
public record ControlClient(Path socket) {
  /** Waits for as long as the daemon takes. */
  public JsonNode call(String command) throws IOException {
    return call(command, Wire.message());
  }

  /** Sends the arguments along, as more keys of the request. */
  public JsonNode call(String command, ObjectNode arguments) throws IOException {
    JsonNode request = arguments.deepCopy().put(Wire.COMMAND, command);
    JsonNode reply;
    try (SocketChannel channel = connect()) {
      Wire.send(channel, request);
      reply = Wire.receive(channel);
    } catch (JsonProcessingException e) {
      throw new IOException(socket + " is not a wearaid control socket; check --control", e);
    }
    if (reply.has(Wire.RESULT)) {
      return reply.path(Wire.RESULT);
    }
    throw new IOException(
        reply.path(Wire.ERROR).asText("the daemon at " + socket + " hung up; see its log"));
  }

  /** Gives up on a daemon that is frozen. */
  public JsonNode call(String command, Duration patience) throws IOException {
    return call(command, Wire.message(), patience);
  }

  public JsonNode call(String command, ObjectNode arguments, Duration patience) throws IOException {
    Thread caller = Thread.currentThread();
    Timer timer = new Timer(true);
    timer.schedule(
        new TimerTask() {
          @Override
          public void run() {
            caller.interrupt();
          }
        },
        patience.toMillis());
    try {
      return call(command, arguments);
    } catch (ClosedByInterruptException e) {
      throw new IOException(
          "the daemon at " + socket + " does not answer; see whether it is suspended", e);
    } finally {
      timer.cancel();
      Thread.interrupted();
    }
  }

  public boolean isListening() {
    try (var _ = connect()) {
      return true;
    } catch (IOException _) {
      return false;
    }
  }

  private SocketChannel connect() throws IOException {
    try {
      return SocketChannel.open(UnixDomainSocketAddress.of(socket));
    } catch (SocketException e) {
      throw new IOException(
          "no daemon answers at %s (%s); start one with wearaid serve, or give its --control PATH"
              .formatted(socket, e.getMessage()),
          e);
    }
  }
}
