package org.wearaid.nbd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.wearaid.nbd.Wire.ERR_INVALID;
import static org.wearaid.nbd.Wire.ERR_TLS_REQD;
import static org.wearaid.nbd.Wire.ERR_UNSUP;
import static org.wearaid.nbd.Wire.FIXED_NEWSTYLE;
import static org.wearaid.nbd.Wire.MIB;
import static org.wearaid.nbd.Wire.OPT_ABORT;
import static org.wearaid.nbd.Wire.OPT_EXPORT_NAME;
import static org.wearaid.nbd.Wire.OPT_GO;
import static org.wearaid.nbd.Wire.OPT_INFO;
import static org.wearaid.nbd.Wire.OPT_LIST;
import static org.wearaid.nbd.Wire.OPT_STARTTLS;
import static org.wearaid.nbd.Wire.OPT_STRUCTURED_REPLY;
import static org.wearaid.nbd.Wire.READ;
import static org.wearaid.nbd.Wire.REP_ACK;
import static org.wearaid.nbd.Wire.disconnect;
import static org.wearaid.nbd.Wire.go;
import static org.wearaid.nbd.Wire.int16;
import static org.wearaid.nbd.Wire.int32;
import static org.wearaid.nbd.Wire.join;
import static org.wearaid.nbd.Wire.noise;
import static org.wearaid.nbd.Wire.option;
import static org.wearaid.nbd.Wire.request;
import static org.wearaid.nbd.Wire.selectAllocation;
import static org.wearaid.nbd.Wire.string;
import static org.wearaid.nbd.Wire.write;

import io.netty.buffer.UnpooledByteBufAllocator;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.nbd.MemoryDevice.Held;
import org.wearaid.nbd.Wire.OptionReply;
import org.wearaid.nbd.Wire.Reply;

/** The rules of the specification's FORCEDTLS mode, and that the server's promises hold in it. */
class TlsTest extends ServerFixture {
  private static Path certificates;

  @BeforeAll
  static void issue(@TempDir Path parent) throws IOException {
    certificates = new Authority(parent, "ca").server("server");
  }

  @BeforeEach
  void requireTls() throws IOException {
    tls = Tls.load(certificates, false);
  }

  private RawClient secured() throws Exception {
    return connect().fixedNewstyle().startTls(certificates, "TLSv1.3");
  }

  @ParameterizedTest
  @CsvSource({"unix, TLSv1.3", "tcp, TLSv1.3", "tcp, TLSv1.2"})
  void dataOfAnyLengthCrossesWhole(String transport, String protocol) throws Exception {
    serve(transport, Limits.DEFAULT);
    RawClient client = connect().fixedNewstyle().startTls(certificates, protocol).structured().go();
    for (int length : new int[] {1, 16_356, 16_385, 200_001, 3 * MIB}) {
      byte[] data = noise(length, length);
      client.write(7, data);
      assertThat(Arrays.mismatch(device.content(7, length), data)).isEqualTo(-1);
      assertThat(Arrays.mismatch(client.read(7, length), data)).isEqualTo(-1);
    }
  }

  @Test
  void beforeTlsEveryOptionIsRefusedAndLeavesNoTrace() throws Exception {
    RawClient client = connect().fixedNewstyle();
    byte[] oversized = new byte[20_000];
    for (byte[] option :
        List.of(
            option(OPT_LIST),
            option(OPT_INFO, string(""), int16(0)),
            go(""),
            option(OPT_STRUCTURED_REPLY),
            selectAllocation(),
            option(999),
            option(OPT_GO, oversized))) {
      assertThat(client.haggle(option)).map(OptionReply::type).containsExactly(ERR_TLS_REQD);
    }
    assertThat(client.outcome(option(OPT_STARTTLS, new byte[1]))).isEqualTo(ERR_INVALID);
    assertThat(client.outcome(option(OPT_STARTTLS, oversized))).isEqualTo(ERR_INVALID);
    client.startTls(certificates, "TLSv1.3");
    assertThat(client.outcome(option(OPT_STARTTLS))).isEqualTo(ERR_INVALID);
    assertThat(client.outcome(option(999))).isEqualTo(ERR_UNSUP);
    assertThat(client.go().call(READ, 0, 0, 1).chunkType()).isEqualTo(Reply.SIMPLE);
  }

  @Test
  void whatCannotBeRefusedEndsTheConnection() throws IOException {
    connect().fixedNewstyle().send(option(OPT_EXPORT_NAME)).assertDisconnected();
    connect().send(int32(0), option(OPT_EXPORT_NAME)).assertDisconnected();
    connect().send(int32(0), option(OPT_STARTTLS)).assertDisconnected();
    RawClient leaving = connect().fixedNewstyle();
    assertThat(leaving.outcome(option(OPT_ABORT))).isEqualTo(REP_ACK);
    leaving.assertDisconnected();
  }

  @Test
  void plainTextAfterStartTlsIsNeverObeyed() throws IOException {
    byte[] orders = join(go(""), write(1, 0, new byte[] {1}), disconnect());
    connect().fixedNewstyle().send(option(OPT_STARTTLS), orders).assertDisconnected();
    connect().fixedNewstyle().send(option(OPT_STARTTLS), new byte[] {'I'}).assertDisconnected();

    RawClient later = connect().fixedNewstyle();
    assertThat(later.outcome(option(OPT_STARTTLS))).isEqualTo(REP_ACK);
    assertEnds(later.send(orders));
    assertThat(device.calls).isEmpty();
  }

  @Test
  void plainTextAmongTheRecordsIsNeverObeyed() throws Exception {
    RawClient client = secured().go();
    client.tls = null;
    client.send(write(1, 0, new byte[] {1}), disconnect());
    awaitNothingHeld();
    assertThat(device.calls).isEmpty();
  }

  @Test
  void theDeadlineCoversTheHandshakeOfTls() throws Exception {
    Service service = new Service(new Export("", device), Limits.DEFAULT, tls);
    SocketStandIn socket = new SocketStandIn(service, UnpooledByteBufAllocator.DEFAULT);
    socket.receive(int32(FIXED_NEWSTYLE), option(OPT_STARTTLS));
    assertThat(socket.sent.toByteArray()).endsWith(join(int32(REP_ACK), int32(0)));
    assertThat(socket.channel.isOpen()).isTrue();
    socket.channel.advanceTimeBy(31, TimeUnit.SECONDS);
    socket.channel.runScheduledPendingTasks();
    socket.channel.runPendingTasks();
    assertThat(socket.channel.isOpen()).isFalse();
  }

  @Test
  void clientThatLeavesInTheHandshakeOfTlsIsLetGo() throws IOException {
    serve(depth(1));
    RawClient client = connect().fixedNewstyle();
    assertThat(client.outcome(option(OPT_STARTTLS))).isEqualTo(REP_ACK);
    client.socket.shutdownOutput();
    assertEnds(client);
  }

  @ParameterizedTest
  @ValueSource(strings = {"TLSv1.3", "TLSv1.2"})
  void requestsBeforeADisconnectOutlastTheEndOfTls(String protocol) throws Exception {
    serve(depth(1));
    RawClient client = connect().fixedNewstyle().startTls(certificates, protocol).go();
    device.holding = true;
    client.send(write(1, 0, new byte[] {1}), write(2, 1, new byte[] {2}), disconnect());
    client.tls.shutdownOutput();
    client.close();
    Held first = device.nextHeld();
    device.holding = false;
    first.finish();
    awaitNothingHeld();
    assertThat(device.content(0, 2)).containsExactly(1, 2);
  }

  @Test
  void theEndOfTlsEndsTheConnection() throws Exception {
    serve(depth(1));
    secured().go().tls.shutdownOutput();
    secured().tls.shutdownOutput();
    awaitNothingHeld();
    assertThat(server.heldBytes()).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {"unix", "tcp"})
  void oldWriteNeverLandsAfterItsClientHasHungUp(String transport) throws Exception {
    serve(transport, depth(1));
    RawClient timedOut = secured().go();
    device.holding = true;
    timedOut.send(request(READ, 0, 1, 0, 1), write(2, 0, new byte[] {1}));
    Held slow = device.nextHeld();
    device.holding = false;
    timedOut.close();
    RawClient next = secured().go();
    next.write(0, new byte[] {2});
    next.close();
    slow.finish();
    awaitNothingHeld();
    assertThat(device.content(0, 1)).containsExactly(2);
  }

  @Test
  void clientThatDoesNotReadHoldsLittleAndLosesNothing() throws Exception {
    serve(depth(4));
    RawClient client = secured().go();
    int count = 100;
    for (int cookie = 0; cookie < count; cookie++) {
      client.send(request(READ, 0, cookie, 0, MIB / 4));
    }
    RawClient bystander = secured().go();
    for (int i = 0; i < 100; i++) {
      bystander.assertUsable();
    }
    assertThat(server.heldBytes()).isLessThan(4 * MIB);
    for (int cookie = 0; cookie < count; cookie++) {
      assertThat(client.replyTo(cookie, MIB / 4).error()).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void keysMayChangeButTheAnswersMayNotPileUp(boolean isServed) throws Exception {
    serve(depth(1));
    RawClient client = secured();
    client.tls.startHandshake();
    if (isServed) {
      client.go().tls.startHandshake();
      client.assertUsable();
    }
    assertThatThrownBy(
            () -> {
              for (int i = 0; i < 200_000; i++) {
                client.tls.startHandshake();
              }
            })
        .isInstanceOf(IOException.class);
  }

  /** Nothing comes but, perhaps, an alert or two. */
  private static void assertEnds(RawClient client) throws IOException {
    assertThat(client.in.readAllBytes()).hasSizeLessThan(15);
  }
}
