package org.wearaid.nbd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.wearaid.nbd.Wire.EIO;
import static org.wearaid.nbd.Wire.FLUSH;
import static org.wearaid.nbd.Wire.FUA;
import static org.wearaid.nbd.Wire.MIB;
import static org.wearaid.nbd.Wire.READ;
import static org.wearaid.nbd.Wire.TRIM;
import static org.wearaid.nbd.Wire.WRITE;
import static org.wearaid.nbd.Wire.disconnect;
import static org.wearaid.nbd.Wire.noise;
import static org.wearaid.nbd.Wire.request;

import io.netty.buffer.UnpooledByteBufAllocator;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.block.Completion;
import org.wearaid.nbd.MemoryDevice.Held;

class OrderingTest extends ServerFixture {
  private static final byte[] OLD = {1};
  private static final byte[] NEW = {2};

  @ParameterizedTest
  @CsvSource({"1, write 0+1", "4, discard 0+1", "6, unmap 0+1"})
  void fuaIsAnsweredByAFlushThatFollowsTheChange(int type, String call) throws Exception {
    RawClient client = simpleClient();
    device.holding = true;
    client.send(request(type, FUA, 1, 0, 1), new byte[type == WRITE ? 1 : 0]);
    Held change = device.nextHeld();
    assertThat(device.calls).containsExactly(call);
    change.finish();
    Held flush = device.nextHeld();
    assertThat(flush.call()).isEqualTo("flush");
    flush.done().complete(new IOException("the flush failed"));
    assertThat(client.replyTo(1, 0).error()).isEqualTo(EIO);
  }

  @Test
  void fuaOnOtherCommandsIsAcceptedAndCostsNothing() throws IOException {
    RawClient client = simpleClient();
    assertThat(client.call(READ, FUA, 0, 1).error()).isZero();
    assertThat(client.call(FLUSH, FUA, 0, 0).error()).isZero();
    assertThat(device.calls).containsExactly("read 0+1", "flush");
  }

  @Test
  void flushOnOneConnectionCoversWritesAcknowledgedOnAnother() throws IOException {
    simpleClient().write(0, NEW);
    RawClient other = simpleClient();
    assertThat(other.call(FLUSH, 0, 0, 0).error()).isZero();
    assertThat(device.calls).containsExactly("write 0+1", "flush");
    assertThat(other.read(0, 1)).isEqualTo(NEW);
  }

  @Test
  void requestsStartInOrderAndAreAnsweredAsTheyFinish() throws Exception {
    RawClient client = simpleClient();
    device.holding = true;
    client.send(Wire.write(1, 0, OLD), request(TRIM, 0, 2, 0, 1), request(READ, 0, 3, 0, 1));
    List<Held> started = List.of(device.nextHeld(), device.nextHeld(), device.nextHeld());
    assertThat(device.calls).containsExactly("write 0+1", "discard 0+1", "read 0+1");
    for (int cookie = 3; cookie > 0; cookie--) {
      started.get(cookie - 1).finish();
      assertThat(client.replyTo(cookie, cookie == 3 ? 1 : 0).error()).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"unix", "tcp"})
  void waitingWriteOfADeadConnectionIsDropped(String transport) throws Exception {
    serve(transport, depth(1));
    RawClient timedOut = simpleClient();
    device.holding = true;
    timedOut.send(request(READ, 0, 1, 0, 1), Wire.write(2, 0, OLD));
    Held slow = device.nextHeld();
    device.holding = false;
    timedOut.close();
    resendAndOverwrite();
    slow.finish();
    assertOldWriteNeverLands();
  }

  /** As after a long pause of the process: the old write is parsed before the hang-up is seen. */
  @ParameterizedTest
  @ValueSource(strings = {"unix", "tcp"})
  void writeIsDroppedThoughItsEventLoopMissedTheHangUp(String transport) throws Exception {
    CompletableFuture<Void> paused = new CompletableFuture<>();
    CompletableFuture<Void> resumed = new CompletableFuture<>();
    device =
        new MemoryDevice(SIZE_BYTES) {
          @Override
          public void flush(Completion done) {
            paused.complete(null);
            resumed.join();
            done.complete(null);
          }
        };
    serve(transport, Limits.DEFAULT);
    RawClient timedOut = simpleClient();
    timedOut.write(0, new byte[1]);
    resendAndOverwrite();
    timedOut.send(request(FLUSH, 0, 1, 0, 0), Wire.write(2, 0, OLD));
    paused.get();
    timedOut.close();
    resumed.complete(null);
    assertOldWriteNeverLands();
  }

  @Test
  void oldWriteIsDroppedAlsoWhenItsSuccessorHasLeftInGoodOrder() throws Exception {
    Service service = new Service(new Export("", device), depth(1));
    SocketStandIn timedOut = new SocketStandIn(service, UnpooledByteBufAllocator.DEFAULT);
    SocketStandIn next = new SocketStandIn(service, UnpooledByteBufAllocator.DEFAULT);
    timedOut.receive(Wire.int32(0), Wire.go(""), Wire.write(1, 0, new byte[1]));
    timedOut.hungUp = true;
    next.hungUp = true;
    next.receive(Wire.int32(0), Wire.go(""), Wire.write(1, 0, NEW), disconnect());
    next.channel.close().sync();
    timedOut.receive(Wire.write(2, 0, OLD));
    timedOut.channel.close().sync();
    assertThat(device.content(0, 1)).isEqualTo(NEW);
    assertThat(service.pool().lentBytes()).isZero();
    service.pool().close();
  }

  @Test
  void halfReceivedWriteNeverReachesTheDevice() throws IOException {
    simpleClient().send(request(WRITE, 0, 1, 0, MIB), new byte[MIB - 1]).close();
    awaitNothingHeld();
    assertThat(device.calls).isEmpty();
  }

  @Test
  void payloadThatLooksLikeADisconnectDoesNotSaveItsWrite() throws Exception {
    serve(depth(1));
    RawClient client = simpleClient();
    device.holding = true;
    client.send(request(FLUSH, 0, 1, 0, 0), Wire.write(2, 0, disconnect()));
    Held flush = device.nextHeld();
    client.close();
    device.holding = false;
    flush.finish();
    awaitNothingHeld();
    assertThat(device.calls).containsExactly("flush");
  }

  @ParameterizedTest
  @CsvSource({"unix, open", "unix, half", "unix, closed", "tcp, open", "tcp, half"})
  void disconnectRequestFirstLetsOutstandingRequestsFinish(String transport, String socket)
      throws Exception {
    serve(transport, depth(1));
    RawClient client = simpleClient();
    device.holding = true;
    client.send(Wire.write(1, 0, OLD), Wire.write(2, 0, NEW), request(FLUSH, 0, 3, 0, 0));
    client.send(disconnect());
    if (socket.equals("half")) {
      client.socket.shutdownOutput();
    } else if (socket.equals("closed")) {
      client.close();
    }
    for (int i = 0; i < 3; i++) {
      device.nextHeld().finish();
    }
    assertThat(device.content(0, 1)).isEqualTo(NEW);
    if (client.socket.isOpen()) {
      for (int cookie = 1; cookie <= 3; cookie++) {
        assertThat(client.replyTo(cookie, 0).error()).isZero();
      }
      client.assertDisconnected();
    }
  }

  @Test
  void bufferStaysWithTheDeviceAfterItsClientIsGone() throws Exception {
    RawClient gone = simpleClient();
    device.holding = true;
    gone.send(Wire.write(1, 0, noise(1, 4096)));
    Held write = device.nextHeld();
    device.holding = false;
    gone.close();
    RawClient other = simpleClient();
    for (int i = 0; i < 100; i++) {
      other.write(4096, noise(2, 4096));
    }
    write.finish();
    assertThat(device.content(0, 4096)).isEqualTo(noise(1, 4096));
  }

  private void resendAndOverwrite() throws IOException {
    try (RawClient next = simpleClient()) {
      next.write(0, OLD);
      next.write(0, NEW);
    }
  }

  private void assertOldWriteNeverLands() {
    awaitNothingHeld();
    assertThat(device.content(0, 1)).isEqualTo(NEW);
  }
}
