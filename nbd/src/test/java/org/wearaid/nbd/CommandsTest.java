package org.wearaid.nbd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.wearaid.nbd.Wire.BLOCK_STATUS;
import static org.wearaid.nbd.Wire.CACHE;
import static org.wearaid.nbd.Wire.DF;
import static org.wearaid.nbd.Wire.EINVAL;
import static org.wearaid.nbd.Wire.EIO;
import static org.wearaid.nbd.Wire.ENOSPC;
import static org.wearaid.nbd.Wire.EPERM;
import static org.wearaid.nbd.Wire.FAST_ZERO;
import static org.wearaid.nbd.Wire.FLUSH;
import static org.wearaid.nbd.Wire.FUA;
import static org.wearaid.nbd.Wire.GIB;
import static org.wearaid.nbd.Wire.MIB;
import static org.wearaid.nbd.Wire.NO_HOLE;
import static org.wearaid.nbd.Wire.READ;
import static org.wearaid.nbd.Wire.REQ_ONE;
import static org.wearaid.nbd.Wire.TRIM;
import static org.wearaid.nbd.Wire.WRITE;
import static org.wearaid.nbd.Wire.WRITE_ZEROES;
import static org.wearaid.nbd.Wire.int32;
import static org.wearaid.nbd.Wire.int64;
import static org.wearaid.nbd.Wire.join;
import static org.wearaid.nbd.Wire.noise;
import static org.wearaid.nbd.Wire.request;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.block.Allocation;
import org.wearaid.block.Completion;
import org.wearaid.block.ExtentSink;
import org.wearaid.block.NoSpaceException;
import org.wearaid.nbd.Wire.Reply;

class CommandsTest extends ServerFixture {
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anyOffsetAndLengthUpToTheMaximumRoundTrips(boolean structured) throws IOException {
    RawClient client = client(structured);
    for (int lengthBytes : List.of(1, 511, 512, 4097, 200_001, 32 * MIB)) {
      byte[] data = noise(lengthBytes, lengthBytes);
      long offsetBytes = SIZE_BYTES - lengthBytes;
      client.write(offsetBytes, data);
      assertThat(Arrays.mismatch(device.content(offsetBytes, lengthBytes), data)).isEqualTo(-1);
      assertThat(Arrays.mismatch(client.read(offsetBytes, lengthBytes), data)).isEqualTo(-1);
    }
  }

  @Test
  void structuredReadIsOneChunkAtItsOffset() throws IOException {
    RawClient client = structuredClient();
    client.write(5 * GIB + 1, new byte[] {7, 8});
    Reply reply = client.call(READ, DF, 5 * GIB, 3);
    assertThat(reply.chunkType()).isEqualTo(1);
    assertThat(reply.data().array()).isEqualTo(join(int64(5 * GIB), new byte[] {0, 7, 8}));
  }

  @Test
  void deviceGetsNativeBuffersAlignedForDirectIo() throws IOException {
    List<MemorySegment> targets = new CopyOnWriteArrayList<>();
    device =
        new MemoryDevice(SIZE_BYTES) {
          @Override
          public void read(long offsetBytes, MemorySegment target, Completion done) {
            targets.add(target);
            super.read(offsetBytes, target, done);
          }
        };
    simpleClient().read(3, 5);
    structuredClient().read(4096, MIB + 1);
    assertThat(targets).hasSize(2).allMatch(t -> t.isNative() && t.address() % 4096 == 0);
  }

  @Test
  void lengthsAreUnsigned() throws IOException {
    RawClient client = structuredClient();
    assertThat(client.call(TRIM, 0, GIB, 3 * GIB).error()).isZero();
    assertThat(client.call(WRITE_ZEROES, 0, 0, 0xffff_ffffL).error()).isZero();
    assertThat(client.call(WRITE_ZEROES, NO_HOLE, 1, 2 * GIB).error()).isZero();
    assertThat(client.call(BLOCK_STATUS, 0, 0, 0xffff_ffffL).data().array())
        .isEqualTo(join(int32(1), int32(0xffff_ffffL), int32(3)));
    assertThat(device.calls)
        .startsWith("discard 1073741824+3221225472", "unmap 0+4294967295", "zero 1+2147483648");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void pastTheEndWritesGetEnospcAndTheRestEinval(boolean structured) throws IOException {
    RawClient client = client(structured);
    for (long offsetBytes : List.of(SIZE_BYTES - 1, SIZE_BYTES, Long.MAX_VALUE, -1L, -2L)) {
      assertThat(client.call(WRITE, 0, offsetBytes, 2).error()).isEqualTo(ENOSPC);
      assertThat(client.call(WRITE_ZEROES, 0, offsetBytes, 2).error()).isEqualTo(ENOSPC);
      for (int type : List.of(READ, TRIM, BLOCK_STATUS)) {
        assertThat(client.call(type, 0, offsetBytes, 2).error()).isEqualTo(EINVAL);
      }
    }
    assertUntouchedAndUsable(client);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void unknownCommandOrFlagGetsEinval(boolean structured) throws IOException {
    RawClient client = client(structured);
    for (int type : List.of(CACHE, 8, 0x100, 0xffff)) {
      assertThat(client.call(type, 0, 0, 512).error()).isEqualTo(EINVAL);
    }
    assertThat(client.call(WRITE, 0x8000, 0, 512).error()).isEqualTo(EINVAL);
    assertThat(client.call(WRITE, NO_HOLE, 0, 512).error()).isEqualTo(EINVAL);
    assertThat(client.call(WRITE_ZEROES, FAST_ZERO, 0, 512).error()).isEqualTo(EINVAL);
    assertThat(client.call(FLUSH, DF, 0, 0).error()).isEqualTo(EINVAL);
    Reply read = client.call(READ, structured ? REQ_ONE : DF, 0, 512);
    assertThat(read.error()).isEqualTo(EINVAL);
    assertThat(read.chunkType()).isEqualTo(structured ? 0x8001 : Reply.SIMPLE);
    assertUntouchedAndUsable(client);
  }

  @Test
  void changeToAReadOnlyExportGetsEperm() throws IOException {
    device.readOnly = true;
    RawClient client = simpleClient();
    for (int type : List.of(WRITE, TRIM, WRITE_ZEROES)) {
      assertThat(client.call(type, 0, 0, 4096).error()).isEqualTo(EPERM);
    }
    assertUntouchedAndUsable(client);
  }

  @Test
  void unalignedRequestToAnAlignedDeviceGetsEinval() throws IOException {
    device.alignmentBytes = 512;
    RawClient client = structuredClient();
    for (int type : List.of(READ, WRITE, TRIM, WRITE_ZEROES, BLOCK_STATUS)) {
      assertThat(client.call(type, 0, 1, 512).error()).isEqualTo(EINVAL);
      assertThat(client.call(type, 0, 512, 511).error()).isEqualTo(EINVAL);
    }
    assertUntouchedAndUsable(client);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void emptyRangeSucceedsExceptForBlockStatus(boolean structured) throws IOException {
    RawClient client = client(structured);
    for (int type : List.of(READ, WRITE, TRIM, WRITE_ZEROES)) {
      Reply reply = client.call(type, 0, 100, 0);
      assertThat(reply.content()).isEmpty();
      assertThat(reply.chunkType()).isEqualTo(structured && type == READ ? 0 : Reply.SIMPLE);
    }
    assertThat(client.call(BLOCK_STATUS, 0, 100, 0).error()).isEqualTo(EINVAL);
    assertUntouchedAndUsable(client);
  }

  @Test
  void oversizedPayloadIsSkippedWithoutAllocating() throws IOException {
    RawClient client = simpleClient();
    client.send(request(WRITE, 0, 1, 0, 32 * MIB + 1), new byte[32 * MIB]);
    assertThat(server.heldBytes()).isLessThan(MIB);
    assertThat(client.send(new byte[1]).replyTo(1, 0).error()).isEqualTo(EINVAL);
    assertThat(client.call(READ, 0, 0, 32 * MIB + 1).error()).isEqualTo(EINVAL);
    assertThat(client.call(READ, 0, 0, 0xffff_ffffL).error()).isEqualTo(EINVAL);
    assertUntouchedAndUsable(client);
  }

  @Test
  void writeOfFourGibibytesIsRefusedAtItsHeader() throws IOException {
    RawClient bystander = simpleClient();
    RawClient client = simpleClient();
    client.send(request(WRITE, 0, 1, 0, 0xffff_ffffL), Wire.write(2, 0, new byte[1]));
    assertThat(client.replyTo(1, 0).error()).isEqualTo(EINVAL);
    client.assertDisconnected();
    assertUntouchedAndUsable(bystander);
  }

  @Test
  void garbageDisconnectsOnlyItsSender() throws IOException {
    RawClient bystander = simpleClient();
    simpleClient().send(noise(1, 28), Wire.write(1, 0, new byte[1])).assertDisconnected();
    assertUntouchedAndUsable(bystander);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void deviceFailuresMapToEnospcAndEio(boolean structured) throws IOException {
    RawClient client = client(structured);
    device.failure = new NoSpaceException("full");
    assertThat(client.call(WRITE, FUA, 0, 1).error()).isEqualTo(ENOSPC);
    assertThat(device.calls).containsExactly("write 0+1");
    device.failure = new IOException("broken");
    for (int type : List.of(READ, WRITE, TRIM, WRITE_ZEROES)) {
      assertThat(client.call(type, 0, 0, 512).error()).isEqualTo(EIO);
    }
    assertThat(client.call(FLUSH, 0, 0, 0).error()).isEqualTo(EIO);
    device.failure = null;
    client.assertUsable();
  }

  @Test
  void deviceThatBreaksItsContractCausesEio() throws IOException {
    device =
        new MemoryDevice(SIZE_BYTES) {
          @Override
          public void flush(Completion done) {
            throw new IllegalStateException("a bug");
          }

          @Override
          public void extents(long offset, long length, ExtentSink sink, Completion done) {
            done.complete(null);
          }
        };
    RawClient client = structuredClient();
    assertThat(client.call(FLUSH, 0, 0, 0).error()).isEqualTo(EIO);
    assertThat(client.call(WRITE, FUA, 0, 1).error()).isEqualTo(EIO);
    assertThat(client.call(BLOCK_STATUS, 0, 0, 1).error()).isEqualTo(EIO);
    client.assertUsable();
  }

  @Test
  void blockStatusJoinsNeighboursAndHonoursOneExtent() throws IOException {
    RawClient client = structuredClient();
    client.write(0, new byte[8192]);
    client.write(16384, new byte[4096]);
    Reply all = client.call(BLOCK_STATUS, 0, 100, 17000);
    assertThat(all.chunkType()).isEqualTo(5);
    byte[] first = join(int32(1), int32(8092), int32(0));
    assertThat(all.data().array())
        .isEqualTo(join(first, int32(8192), int32(3), int32(716), int32(0)));
    assertThat(client.call(BLOCK_STATUS, REQ_ONE, 100, 17000).data().array()).isEqualTo(first);
  }

  @Test
  void blockStatusOfAFragmentedDeviceStopsEarlyAndStaysTrue() throws IOException {
    device =
        new MemoryDevice(SIZE_BYTES) {
          @Override
          public void extents(long offset, long length, ExtentSink sink, Completion done) {
            for (int i = 0; i < 20_000; i++) {
              sink.accept(512, i % 2 == 0 ? Allocation.ZERO : Allocation.DATA);
            }
            done.complete(null);
          }
        };
    ByteBuffer extents = structuredClient().call(BLOCK_STATUS, 0, 0, GIB).data().position(4);
    assertThat(extents.remaining()).isEqualTo(8 * 8192);
    for (int i = 0; extents.hasRemaining(); i++) {
      assertThat(List.of(extents.getInt(), extents.getInt()))
          .containsExactly(512, i % 2 == 0 ? 2 : 0);
    }
  }

  private void assertUntouchedAndUsable(RawClient client) throws IOException {
    assertThat(device.calls).isEmpty();
    client.assertUsable();
  }
}
