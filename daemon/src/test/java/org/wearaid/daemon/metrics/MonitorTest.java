package org.wearaid.daemon.metrics;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.wearaid.array.ArrayStatus.Member;
import org.wearaid.array.ArrayStatus.MemberState;
import org.wearaid.block.BlockDevice;
import org.wearaid.daemon.Await;
import org.wearaid.nbd.Endpoint;

@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class MonitorTest {
  private static final String LOOPBACK = "127.0.0.1";

  private Monitor monitor;
  private int port;

  @BeforeEach
  void listen() throws IOException {
    monitor = Monitor.listen(new Endpoint.Tcp(LOOPBACK, 0));
    port = URI.create(monitor.url()).getPort();
  }

  @AfterEach
  void close() {
    monitor.close();
  }

  @Test
  void aScrapeDoesNotWaitForAReadingThatHangs() throws IOException {
    CompletableFuture<Reading> late = new CompletableFuture<>();
    AtomicInteger asked = new AtomicInteger();
    follow(() -> asked.incrementAndGet() == 1 ? withMember("/first") : late.join());
    Await.until(() -> asked.get() == 2);
    assertThat(ask("GET /metrics")).contains("/first");

    late.complete(withMember("/second"));
    Await.until(() -> ask("GET /metrics").contains("/second"));
  }

  @Test
  void readingsGoOnAfterOneHasFailed() throws IOException {
    AtomicInteger asked = new AtomicInteger();
    follow(
        () -> {
          if (asked.incrementAndGet() == 2) {
            throw new IllegalStateException("a reading that the test spoils");
          }
          return withMember(asked.get() == 1 ? "/first" : "/later");
        });
    Await.until(() -> ask("GET /metrics").contains("/later"));
  }

  @Test
  void otherRequestsAreToldWhatIsWrongAndAStalledOneHoldsUpNone() throws IOException {
    assertThat(ask("GET /metrics")).startsWith("HTTP/1.1 503").contains("being opened");
    follow(Readings::busy);
    try (Socket stalled = new Socket(InetAddress.ofLiteral(LOOPBACK), port)) {
      stalled.getOutputStream().write("GET /met".getBytes(US_ASCII));
      assertThat(ask("GET /")).startsWith("HTTP/1.1 404").contains("/metrics");
      assertThat(ask("POST /metrics")).startsWith("HTTP/1.1 405");
      assertThat(ask("HEAD /metrics")).startsWith("HTTP/1.1 200").endsWith("\r\n\r\n");
      assertThat(ask("GET /metrics?x=1")).contains("version=0.0.4", "wearaid_array_info");
    }
  }

  @Test
  void thePortIsHeldUntilItCloses() throws IOException {
    Endpoint.Tcp same = new Endpoint.Tcp(LOOPBACK, port);
    assertThatIOException()
        .isThrownBy(() -> Monitor.listen(same))
        .withMessageContainingAll(same.toString(), "free port");
    monitor.close();
    monitor = Monitor.listen(same);
    assertThat(ask("GET /metrics")).startsWith("HTTP/1.1 503");
  }

  private void follow(Supplier<Reading> array) {
    BlockDevice _ = monitor.time("tank", Readings.ssd());
    monitor.follow(array);
  }

  private static Reading withMember(String path) {
    return Readings.idle(new Member(0, path, MemberState.ACTIVE, 0, 0, 0));
  }

  private String ask(String request) throws IOException {
    try (Socket socket = new Socket(InetAddress.ofLiteral(LOOPBACK), port)) {
      socket.getOutputStream().write((request + " HTTP/1.0\r\n\r\n").getBytes(US_ASCII));
      return new String(socket.getInputStream().readAllBytes(), US_ASCII);
    }
  }
}
