package org.wearaid.daemon.control;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;

/**
 * The control protocol. Each side sends one JSON object and shuts down its half of the connection:
 * first {@code {"command": NAME}}, then {@code {"result": VALUE}} or {@code {"error": LINE}}.
 */
final class Wire {
  static final String COMMAND = "command";
  static final String RESULT = "result";
  static final String ERROR = "error";

  private static final int MAX_MESSAGE_BYTES = 1 << 20;
  private static final ObjectMapper JSON = new ObjectMapper();

  private Wire() {}

  static ObjectNode message() {
    return JSON.createObjectNode();
  }

  static void send(SocketChannel channel, JsonNode message) throws IOException {
    Channels.newOutputStream(channel).write(JSON.writeValueAsBytes(message));
    channel.shutdownOutput();
  }

  /** Returns the missing node if the other side sent nothing. */
  static JsonNode receive(SocketChannel channel) throws IOException {
    return JSON.readTree(Channels.newInputStream(channel).readNBytes(MAX_MESSAGE_BYTES));
  }
}
