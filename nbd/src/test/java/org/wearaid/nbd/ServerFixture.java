package org.wearaid.nbd;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A server for each test. Once its clients have left, it must hold no buffer of any kind. */
@Timeout(2 * Await.SECONDS)
abstract class ServerFixture {
  static final long SIZE_BYTES = 8 * Wire.GIB;

  /** Longer than any test, for deadlines that a test does not mean to meet. */
  static final Duration NEVER = Duration.ofHours(1);

  @TempDir Path folder;
  MemoryDevice device = new MemoryDevice(SIZE_BYTES);
  NbdServer server;
  Tls tls;
  private final List<RawClient> clients = new ArrayList<>();

  Endpoint.Unix socketEndpoint() {
    return new Endpoint.Unix(folder.resolve("nbd.sock"));
  }

  void serve(Endpoint endpoint, Limits limits) throws IOException {
    server = NbdServer.start(endpoint, "volume", device, tls, limits);
  }

  void serve(Limits limits) throws IOException {
    serve(socketEndpoint(), limits);
  }

  /** Serves on a Unix socket or a loopback port. */
  void serve(String transport, Limits limits) throws IOException {
    serve(transport.equals("tcp") ? new Endpoint.Tcp("127.0.0.1", 0) : socketEndpoint(), limits);
  }

  /** The default limits, but for the number of requests on a connection. */
  static Limits depth(int requests) {
    return new Limits(64, NEVER, 64, requests, 64 << 20, 2 << 20, 128 << 20, NEVER);
  }

  Endpoint endpoint() throws IOException {
    if (server == null) {
      serve(Limits.DEFAULT);
    }
    return server.endpoint();
  }

  /** A client that has been greeted and has sent nothing. */
  RawClient connect() throws IOException {
    clients.add(new RawClient(endpoint()));
    return clients.getLast();
  }

  /** A client with simple replies, like Linux's. */
  RawClient simpleClient() throws IOException {
    return connect().fixedNewstyle().go();
  }

  /** A client with structured replies and block status. */
  RawClient structuredClient() throws IOException {
    RawClient client = connect().fixedNewstyle().structured();
    assertThat(client.outcome(Wire.selectAllocation())).isEqualTo(Wire.REP_ACK);
    return client.go();
  }

  RawClient client(boolean structured) throws IOException {
    return structured ? structuredClient() : simpleClient();
  }

  void awaitNothingHeld() {
    Await.until("the server holds no memory", () -> server.heldBytes() == 0);
  }

  @AfterEach
  void leaksNoBuffer() throws IOException {
    for (RawClient client : clients) {
      client.close();
    }
    device.letGo();
    if (server != null) {
      try {
        awaitNothingHeld();
      } finally {
        server.close();
      }
    }
    assertThat(device.calls).doesNotContain("close");
  }
}
