package org.wearaid.nbd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.wearaid.nbd.Wire.MIB;
import static org.wearaid.nbd.Wire.READ;
import static org.wearaid.nbd.Wire.WRITE;
import static org.wearaid.nbd.Wire.request;

import io.netty.buffer.UnpooledByteBufAllocator;
import java.io.IOException;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.nbd.MemoryDevice.Held;

/**
 * A client times out, hangs up, sends its write again on another connection, and overwrites it. The
 * first copy must not land after that, wherever it has got to.
 */
class ResendTest extends ServerFixture {
  private static final byte[] OLD = {1};
  private static final byte[] NEW = {2};

  /** Over TCP the hang-up cannot reach the server, since it queues behind the writes. */
  @ParameterizedTest
  @ValueSource(strings = {"unix", "tcp"})
  void oldWritesThatFillTheSocketNeverLand(String transport) throws Exception {
    serve(transport, depth(1));
    RawClient timedOut = simpleClient();
    Held slow = stall(timedOut);
    byte[] old = new byte[64 << 10];
    Arrays.fill(old, OLD[0]);
    ByteBuffer write = ByteBuffer.wrap(Wire.write(2, 0, old));
    RawClient next = simpleClient();
    timedOut.socket.configureBlocking(false);
    for (int fruitless = 0; fruitless < 100; next.assertUsable()) {
      int sent = timedOut.socket.write(write.hasRemaining() ? write : write.rewind());
      fruitless = sent > 0 ? 0 : fruitless + 1;
    }
    hangUpLikeLinux(timedOut);
    next.write(0, old);
    next.write(0, NEW);
    next.close();
    slow.finish();
    awaitNothingHeld();
    assertThat(device.content(0, 1)).isEqualTo(NEW);
  }

  @ParameterizedTest
  @CsvSource({"unix, 10", "tcp, 10", "unix, 500000", "tcp, 500000"})
  void halfReceivedOldWriteNeverLands(String transport, int sentBytes) throws IOException {
    serve(transport, Limits.DEFAULT);
    byte[] old = Wire.noise(1, MIB);
    RawClient timedOut = simpleClient().send(Arrays.copyOf(Wire.write(1, 0, old), sentBytes));
    RawClient next = simpleClient();
    next.write(0, old);
    next.write(0, NEW);
    hangUpLikeLinux(timedOut);
    next.close();
    awaitNothingHeld();
    assertThat(device.calls).containsExactly("write 0+1048576", "write 0+1");
  }

  @Test
  void oldWriteWhoseRestIsReadAfterTheHangUpNeverLands() throws Exception {
    try (Network network = new Network()) {
      network.first.receive(request(WRITE, 0, 1, 0, 2), OLD);
      network.first.hungUp = true;
      network.resendAndOverwrite();
      network.first.receive(OLD);
    }
    assertThat(device.content(0, 1)).isEqualTo(NEW);
  }

  /** The late reply draws a reset, which takes a round trip. */
  @Test
  void oldWriteNeverLandsThoughTheHangUpIsStillOnItsWay() throws Exception {
    try (Network network = new Network()) {
      network.answerAfter(Duration.ofSeconds(1));
      network.pass(Duration.ofSeconds(1));
      assertThat(network.first.channel.config().isAutoRead()).isFalse();
      network.first.hungUp = true;
      network.pass(Duration.ofSeconds(1));
    }
    assertThat(device.content(0, 1)).isEqualTo(NEW);
  }

  @Test
  void patientClientGoesOnOnceItHasAcknowledgedTheLateReply() throws Exception {
    try (Network network = new Network()) {
      network.answerAfter(Duration.ofSeconds(1));
      assertThat(device.content(0, 1)).isEqualTo(NEW);
      network.first.acknowledging = true;
      network.pass(Duration.ofMillis(2));
      assertThat(device.content(0, 1)).isEqualTo(OLD);
      assertThat(network.first.channel.config().isAutoRead()).isTrue();
    }
  }

  @Test
  void briefWaitForRoomCostsNoRoundTrip() throws Exception {
    try (Network network = new Network()) {
      network.answerAfter(Duration.ofMillis(200));
      assertThat(device.content(0, 1)).isEqualTo(OLD);
    }
  }

  /** A reply that the client's receive buffer has no room for is sent but not acknowledged. */
  @Test
  void realSocketTellsWhenALateReplyIsAcknowledged() throws Exception {
    serve("tcp", depth(1));
    RawClient patient = simpleClient();
    patient.socket.setOption(StandardSocketOptions.SO_RCVBUF, 4096);
    device.holding = true;
    patient.send(request(READ, 0, 1, 0, 256 << 10), Wire.write(2, 0, NEW));
    Held slow = device.nextHeld();
    device.holding = false;
    RawClient other = simpleClient();
    other.write(0, OLD);
    Thread.sleep(Unanswered.LATE);
    slow.finish();
    Thread.sleep(Duration.ofMillis(100));
    assertThat(other.read(0, 1)).isEqualTo(OLD);
    assertThat(patient.replyTo(1, 256 << 10).error()).isZero();
    assertThat(patient.replyTo(2, 0).error()).isZero();
    assertThat(other.read(0, 1)).isEqualTo(NEW);
  }

  /** Takes the connection's only place with a read that the device holds. */
  private Held stall(RawClient client) throws Exception {
    device.holding = true;
    client.send(request(READ, 0, 1, 0, 1));
    Held slow = device.nextHeld();
    device.holding = false;
    return slow;
  }

  private static void hangUpLikeLinux(RawClient client) throws IOException {
    client.socket.shutdownInput().shutdownOutput();
  }

  /** Two connections of depth 1, whose time, acknowledgements and hang-ups the test decides. */
  private final class Network implements AutoCloseable {
    final Service service = new Service(new Export("", device), depth(1));
    final SocketStandIn first = connect();
    final SocketStandIn second = connect();

    Network() throws Exception {
      first.channel.freezeTime();
    }

    private SocketStandIn connect() throws Exception {
      SocketStandIn socket = new SocketStandIn(service, UnpooledByteBufAllocator.DEFAULT);
      socket.receive(Wire.int32(0), Wire.go(""));
      return socket;
    }

    void resendAndOverwrite() {
      second.receive(Wire.write(1, 0, OLD));
      second.receive(Wire.write(2, 0, NEW));
      assertThat(device.content(0, 1)).isEqualTo(NEW);
    }

    /** Answers the read that an old write waits behind. The reply is not acknowledged. */
    void answerAfter(Duration delay) throws InterruptedException {
      device.holding = true;
      first.receive(request(READ, 0, 1, 0, 1), Wire.write(2, 0, OLD));
      Held slow = device.nextHeld();
      device.holding = false;
      pass(delay);
      resendAndOverwrite();
      first.acknowledging = false;
      slow.finish();
      first.channel.runPendingTasks();
    }

    void pass(Duration time) {
      first.channel.advanceTimeBy(time.toNanos(), TimeUnit.NANOSECONDS);
      first.channel.runScheduledPendingTasks();
      first.channel.runPendingTasks();
    }

    @Override
    public void close() {
      first.channel.finishAndReleaseAll();
      second.channel.finishAndReleaseAll();
      assertThat(service.pool().lentBytes()).isZero();
      service.pool().close();
    }
  }
}
