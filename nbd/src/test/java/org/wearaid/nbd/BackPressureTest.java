package org.wearaid.nbd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.wearaid.nbd.Wire.ERR_POLICY;
import static org.wearaid.nbd.Wire.MIB;
import static org.wearaid.nbd.Wire.READ;
import static org.wearaid.nbd.Wire.WRITE;
import static org.wearaid.nbd.Wire.disconnect;
import static org.wearaid.nbd.Wire.go;
import static org.wearaid.nbd.Wire.noise;
import static org.wearaid.nbd.Wire.readReply;
import static org.wearaid.nbd.Wire.request;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.wearaid.nbd.MemoryDevice.Held;

class BackPressureTest extends ServerFixture {
  @Test
  void clientThatNeverReadsIsNoLongerReadFromAndLosesNothing() throws IOException {
    serve(depth(8));
    RawClient client = simpleClient();
    int requestCount = 100_000;
    ByteBuffer requests = ByteBuffer.wrap(reads(requestCount, 512));
    client.socket.configureBlocking(false);
    RawClient bystander = simpleClient();
    for (int fruitless = 0; fruitless < 100; ) {
      fruitless = client.socket.write(requests) > 0 ? 0 : fruitless + 1;
      bystander.write(0, new byte[1]);
    }
    assertThat(requests.position()).isLessThan(requests.capacity() / 2);
    assertThat(server.heldBytes()).isLessThan(MIB);

    client.socket.configureBlocking(true);
    for (int cookie = 0; cookie < requests.position() / 28; cookie++) {
      assertThat(client.replyTo(cookie, 512).error()).isZero();
    }
  }

  @Test
  void requestsInFlightAreBounded() throws Exception {
    RawClient client = simpleClient();
    device.holding = true;
    client.send(reads(300, 1));
    assertSettlesAt(256);
    device.nextHeld().finish();
    assertSettlesAt(257);
    device.letGo();
    for (int i = 0; i < 300; i++) {
      assertThat(readReply(client.in, 1).error()).isZero();
    }
  }

  @Test
  void bytesAreBoundedPerConnectionAndInTotalYetEveryoneProgresses() throws Exception {
    device.holding = true;
    simpleClient().send(reads(20, 8 * MIB));
    assertSettlesAt(8); // 64 MiB for one connection.
    simpleClient().send(reads(20, 8 * MIB));
    assertSettlesAt(16); // 128 MiB for all.
    simpleClient().send(reads(20, 8 * MIB));
    assertSettlesAt(17); // One request of any size for each.
    simpleClient().send(reads(20, MIB / 4));
    assertSettlesAt(25); // Or 2 MiB in smaller ones.
  }

  @Test
  void stalledClientsCannotStarveAnother() throws IOException {
    serve(new Limits(64, NEVER, 64, 256, 4 * MIB, MIB, 4 * MIB, NEVER));
    simpleClient().send(request(WRITE, 0, 1, 0, 8 * MIB));
    simpleClient().send(reads(10, 8 * MIB));
    Await.until("both hold a buffer", () -> server.heldBytes() > 16 * MIB);
    RawClient other = simpleClient();
    byte[] data = noise(1, 8 * MIB);
    other.write(1, data);
    assertThat(Arrays.mismatch(other.read(1, data.length), data)).isEqualTo(-1);
  }

  @Test
  void deadConnectionCountsUntilTheDeviceLetsGo() throws Exception {
    serve(new Limits(64, NEVER, 1, 256, MIB, MIB, MIB, NEVER));
    device.holding = true;
    simpleClient().send(reads(1, MIB), disconnect()).close();
    Held read = device.nextHeld();
    assertThat(connect().fixedNewstyle().outcome(go(""))).isEqualTo(ERR_POLICY);
    read.finish();
  }

  private static byte[] reads(int count, int lengthBytes) {
    ByteArrayOutputStream requests = new ByteArrayOutputStream();
    for (int cookie = 0; cookie < count; cookie++) {
      requests.writeBytes(request(READ, 0, cookie, 0, lengthBytes));
    }
    return requests.toByteArray();
  }

  /** Connections go round the event loops, so after eight more every loop has had a turn. */
  private void assertSettlesAt(int callCount) throws IOException {
    Await.until(callCount + " requests have started", () -> device.calls.size() >= callCount);
    for (int i = 0; i < 8; i++) {
      connect().close();
    }
    assertThat(device.calls).hasSize(callCount);
  }
}
