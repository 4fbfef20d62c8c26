package org.wearaid.nbd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.wearaid.nbd.Wire.BLOCK_STATUS;
import static org.wearaid.nbd.Wire.EINVAL;
import static org.wearaid.nbd.Wire.ERR_INVALID;
import static org.wearaid.nbd.Wire.ERR_POLICY;
import static org.wearaid.nbd.Wire.ERR_TOO_BIG;
import static org.wearaid.nbd.Wire.ERR_UNKNOWN;
import static org.wearaid.nbd.Wire.ERR_UNSUP;
import static org.wearaid.nbd.Wire.MIB;
import static org.wearaid.nbd.Wire.OPT_ABORT;
import static org.wearaid.nbd.Wire.OPT_EXPORT_NAME;
import static org.wearaid.nbd.Wire.OPT_GO;
import static org.wearaid.nbd.Wire.OPT_INFO;
import static org.wearaid.nbd.Wire.OPT_LIST;
import static org.wearaid.nbd.Wire.OPT_LIST_META_CONTEXT;
import static org.wearaid.nbd.Wire.OPT_SET_META_CONTEXT;
import static org.wearaid.nbd.Wire.OPT_STARTTLS;
import static org.wearaid.nbd.Wire.OPT_STRUCTURED_REPLY;
import static org.wearaid.nbd.Wire.READ;
import static org.wearaid.nbd.Wire.REP_ACK;
import static org.wearaid.nbd.Wire.REP_INFO;
import static org.wearaid.nbd.Wire.REP_META_CONTEXT;
import static org.wearaid.nbd.Wire.REP_SERVER;
import static org.wearaid.nbd.Wire.go;
import static org.wearaid.nbd.Wire.int16;
import static org.wearaid.nbd.Wire.int32;
import static org.wearaid.nbd.Wire.int64;
import static org.wearaid.nbd.Wire.join;
import static org.wearaid.nbd.Wire.noise;
import static org.wearaid.nbd.Wire.option;
import static org.wearaid.nbd.Wire.optionHeader;
import static org.wearaid.nbd.Wire.readBytes;
import static org.wearaid.nbd.Wire.selectAllocation;
import static org.wearaid.nbd.Wire.string;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.nbd.Wire.OptionReply;
import org.wearaid.nbd.Wire.Reply;

class HandshakeTest extends ServerFixture {
  /** Has flags, flush, FUA, trim, write zeroes, multi-conn. */
  private static final int WRITABLE_FLAGS = 0b1_0110_1101;

  @ParameterizedTest
  @CsvSource({"0, '', 124", "0, volume, 124", "2, '', 0", "1, volume, 124", "3, volume, 0"})
  void exportNameIsPaddedUnlessTheClientDeclines(int flags, String name, int paddingBytes)
      throws IOException {
    RawClient client = connect().send(int32(flags), option(OPT_EXPORT_NAME, name.getBytes(UTF_8)));
    assertThat(readBytes(client.in, 10 + paddingBytes).array())
        .isEqualTo(join(int64(SIZE_BYTES), int16(WRITABLE_FLAGS), new byte[paddingBytes]));
    client.assertUsable();
  }

  @Test
  void exportNameOfAStrangerDisconnects() throws IOException {
    connect().fixedNewstyle().send(option(OPT_EXPORT_NAME, int32(7))).assertDisconnected();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "volume"})
  void infoAndGoDescribeTheExportAlike(String name) throws IOException {
    RawClient client = connect().fixedNewstyle();
    for (int option : List.of(OPT_INFO, OPT_GO)) {
      assertThat(client.haggle(option(option, string(name), int16(2), int16(1), int16(999))))
          .containsExactly(
              reply(option, REP_INFO, int16(0), int64(SIZE_BYTES), int16(WRITABLE_FLAGS)),
              reply(option, REP_INFO, int16(3), int32(1), int32(4096), int32(32 * MIB)),
              reply(option, REP_INFO, int16(1), "volume".getBytes(UTF_8)),
              reply(option, REP_ACK));
    }
    client.assertUsable();
  }

  @Test
  void readOnlyAndAlignmentAreAdvertised() throws IOException {
    device.readOnly = true;
    device.alignmentBytes = 512;
    assertThat(connect().fixedNewstyle().structured().haggle(go("")))
        .contains(
            reply(OPT_GO, REP_INFO, int16(0), int64(SIZE_BYTES), int16(0b1_1000_1111)),
            reply(OPT_GO, REP_INFO, int16(3), int32(512), int32(4096), int32(32 * MIB)));
  }

  @Test
  void listNamesTheExport() throws IOException {
    assertThat(connect().fixedNewstyle().haggle(option(OPT_LIST)))
        .containsExactly(reply(OPT_LIST, REP_SERVER, string("volume")), reply(OPT_LIST, REP_ACK));
  }

  @Test
  void abortIsAcknowledgedBeforeTheClose() throws IOException {
    RawClient client = connect().fixedNewstyle();
    assertThat(client.outcome(option(OPT_ABORT, int32(1)))).isEqualTo(REP_ACK);
    client.assertDisconnected();
  }

  @Test
  void negotiationGoesOnAfterEachRejectedOption() throws IOException {
    RawClient client = connect().fixedNewstyle();
    assertThat(client.outcome(option(12345, noise(1, 100)))).isEqualTo(ERR_UNSUP);
    assertThat(client.outcome(option(OPT_STARTTLS))).isEqualTo(ERR_UNSUP);
    assertThat(client.outcome(go("other"))).isEqualTo(ERR_UNKNOWN);
    for (byte[] malformed :
        List.of(
            option(OPT_LIST, int16(0)),
            option(OPT_STRUCTURED_REPLY, int16(0)),
            selectAllocation(),
            option(OPT_GO),
            option(OPT_GO, int32(-1), int16(0)),
            option(OPT_GO, string(""), int16(2), int16(3)),
            option(OPT_INFO, string(""), int16(0), int16(3)),
            option(OPT_LIST_META_CONTEXT, string(""), int32(-1)),
            option(OPT_LIST_META_CONTEXT, string(""), int32(1), int32(1L << 31)))) {
      assertThat(client.outcome(malformed)).isEqualTo(ERR_INVALID);
    }
    assertThat(client.go().call(READ, 0, 0, 1).chunkType()).isEqualTo(Reply.SIMPLE);
  }

  @Test
  void wildcardsListTheContextButDoNotSelectIt() throws IOException {
    RawClient client = connect().fixedNewstyle().structured();
    OptionReply listed =
        reply(OPT_LIST_META_CONTEXT, REP_META_CONTEXT, int32(0), "base:allocation".getBytes(UTF_8));
    byte[] none = join(string(""), int32(0));
    byte[] wildcard = join(string("volume"), int32(2), string("qemu:"), string("base:"));
    for (byte[] queries : List.of(none, wildcard)) {
      assertThat(client.haggle(option(OPT_SET_META_CONTEXT, queries)))
          .containsExactly(reply(OPT_SET_META_CONTEXT, REP_ACK));
      assertThat(client.haggle(option(OPT_LIST_META_CONTEXT, queries)))
          .containsExactly(listed, reply(OPT_LIST_META_CONTEXT, REP_ACK));
    }
    assertThat(client.go().call(BLOCK_STATUS, 0, 0, 1).error()).isEqualTo(EINVAL);
  }

  @Test
  void failedSelectionDropsTheEarlierOne() throws IOException {
    RawClient client = connect().fixedNewstyle().structured();
    assertThat(client.haggle(selectAllocation())).hasSize(2);
    assertThat(client.outcome(option(OPT_SET_META_CONTEXT, string("other"), int32(0))))
        .isEqualTo(ERR_UNKNOWN);
    assertThat(client.go().call(BLOCK_STATUS, 0, 0, 1).error()).isEqualTo(EINVAL);
  }

  @Test
  void oversizedOptionIsSkippedWithoutAllocating() throws IOException {
    RawClient client = connect().fixedNewstyle();
    long idleBytes = server.heldBytes();
    assertThat(client.outcome(option(OPT_GO, new byte[8 * MIB]))).isEqualTo(ERR_TOO_BIG);
    assertThat(client.outcome(option(999, new byte[8 * MIB]))).isEqualTo(ERR_UNSUP);
    assertThat(server.heldBytes()).isLessThan(idleBytes + 4096);
    client.go().assertUsable();
  }

  @Test
  void optionOfFourGibibytesIsRefusedAtItsHeader() throws IOException {
    RawClient client = connect().fixedNewstyle();
    assertThat(client.outcome(optionHeader(OPT_GO, 0xffff_ffffL))).isEqualTo(ERR_TOO_BIG);
    client.assertDisconnected();
    connect().fixedNewstyle().send(optionHeader(OPT_EXPORT_NAME, MIB)).assertDisconnected();
  }

  @Test
  void garbageDisconnectsOnlyItsSender() throws IOException {
    RawClient bystander = simpleClient();
    connect().send("GET / HTTP/1.1\r\n\r\n".getBytes(UTF_8)).assertDisconnected();
    connect().send(int32(4)).assertDisconnected();
    connect().fixedNewstyle().send(noise(1, 1000)).assertDisconnected();
    bystander.assertUsable();
  }

  @Test
  void clientThatFloodsOptionsAndNeverReadsIsDisconnected() throws IOException {
    RawClient client = connect().fixedNewstyle();
    byte[] options = join(Collections.nCopies(1000, option(OPT_LIST)).toArray(byte[][]::new));
    assertThatThrownBy(
            () -> {
              for (int i = 0; i < 1000; i++) {
                client.send(options);
              }
            })
        .isInstanceOf(IOException.class);
  }

  @Test
  void silentClientMeetsTheDeadline() throws IOException {
    serve(new Limits(64, Duration.ofMillis(1), 64, 256, MIB, MIB, MIB, NEVER));
    connect().assertDisconnected();
  }

  @Test
  void silentClientsCannotLockOthersOut() throws IOException {
    serve(new Limits(2, NEVER, 64, 256, MIB, MIB, MIB, NEVER));
    RawClient oldest = connect();
    RawClient newer = connect();
    simpleClient().assertUsable();
    oldest.assertDisconnected();
    newer.fixedNewstyle().go().assertUsable();
  }

  @Test
  void connectionBeyondTheLimitIsToldWhyAndMayTryAgain() throws IOException {
    serve(new Limits(64, NEVER, 1, 256, MIB, MIB, MIB, NEVER));
    RawClient first = simpleClient();
    RawClient second = connect().fixedNewstyle();
    assertThat(second.outcome(go(""))).isEqualTo(ERR_POLICY);
    connect().fixedNewstyle().send(option(OPT_EXPORT_NAME)).assertDisconnected();
    first.assertUsable();
    first.close();
    while (second.outcome(go("")) == ERR_POLICY) {
      Thread.onSpinWait();
    }
    second.assertUsable();
  }

  private static OptionReply reply(int option, int type, byte[]... data) {
    return new OptionReply(option, type, ByteBuffer.wrap(join(data)));
  }
}
