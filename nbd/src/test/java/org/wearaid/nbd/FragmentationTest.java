package org.wearaid.nbd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.wearaid.nbd.Wire.EINVAL;
import static org.wearaid.nbd.Wire.ENOSPC;
import static org.wearaid.nbd.Wire.ERR_UNSUP;
import static org.wearaid.nbd.Wire.FAST_ZERO;
import static org.wearaid.nbd.Wire.FIXED_NEWSTYLE;
import static org.wearaid.nbd.Wire.FUA;
import static org.wearaid.nbd.Wire.MIB;
import static org.wearaid.nbd.Wire.OPT_EXPORT_NAME;
import static org.wearaid.nbd.Wire.OPT_STARTTLS;
import static org.wearaid.nbd.Wire.OPT_STRUCTURED_REPLY;
import static org.wearaid.nbd.Wire.READ;
import static org.wearaid.nbd.Wire.TRIM;
import static org.wearaid.nbd.Wire.WRITE;
import static org.wearaid.nbd.Wire.WRITE_ZEROES;
import static org.wearaid.nbd.Wire.disconnect;
import static org.wearaid.nbd.Wire.int32;
import static org.wearaid.nbd.Wire.join;
import static org.wearaid.nbd.Wire.noise;
import static org.wearaid.nbd.Wire.option;
import static org.wearaid.nbd.Wire.readBytes;
import static org.wearaid.nbd.Wire.readGreeting;
import static org.wearaid.nbd.Wire.readOptionReply;
import static org.wearaid.nbd.Wire.readReply;
import static org.wearaid.nbd.Wire.request;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.wearaid.nbd.Wire.Reply;

/** Runs whole sessions on one thread, with the byte stream cut wherever the seed says. */
class FragmentationTest {
  private static final int SIZE_BYTES = MIB;

  /** The reply that a request must get. */
  private record Expected(int error, ByteBuffer content) {}

  /** A random session, and what a plain array of bytes says must come of it. */
  private static final class Script {
    final ByteArrayOutputStream stream = new ByteArrayOutputStream();
    final List<Expected> replies = new ArrayList<>();
    final byte[] model = new byte[SIZE_BYTES];

    Script(Random random) {
      stream.writeBytes(int32(FIXED_NEWSTYLE));
      stream.writeBytes(option(999, new byte[random.nextInt(40_000)]));
      stream.writeBytes(option(random.nextBoolean() ? OPT_STRUCTURED_REPLY : OPT_STARTTLS));
      stream.writeBytes(option(OPT_EXPORT_NAME, "volume".getBytes(UTF_8)));
      for (int left = random.nextInt(60); left > 0; left--) {
        addRequest(random);
      }
      stream.writeBytes(disconnect());
    }

    private void addRequest(Random random) {
      int type = List.of(READ, READ, WRITE, WRITE, TRIM, WRITE_ZEROES).get(random.nextInt(6));
      int length = random.nextInt(1 << random.nextInt(20));
      int offset = random.nextInt(SIZE_BYTES);
      int flags = random.nextInt(10) == 0 ? FAST_ZERO : random.nextInt(FUA + 1);
      byte[] payload = noise(random.nextLong(), type == WRITE ? length : 0);
      stream.writeBytes(join(request(type, flags, replies.size(), offset, length), payload));
      int error = 0;
      byte[] content = {};
      if (flags == FAST_ZERO) {
        error = EINVAL;
      } else if (offset + length > SIZE_BYTES) {
        error = type == READ || type == TRIM ? EINVAL : ENOSPC;
      } else if (type == READ) {
        content = Arrays.copyOfRange(model, offset, offset + length);
      } else {
        System.arraycopy(Arrays.copyOf(payload, length), 0, model, offset, length);
      }
      replies.add(new Expected(error, ByteBuffer.wrap(content)));
    }
  }

  @Property(tries = 150, seed = "10809")
  void repliesAndContentDoNotDependOnHowTheStreamIsCut(@ForAll long seed) throws Exception {
    Random random = new Random(seed);
    Script script = new Script(random);
    MemoryDevice device = new MemoryDevice(SIZE_BYTES);
    device.holding = random.nextBoolean();

    byte[] output = converse(script.stream.toByteArray(), device, random);

    DataInputStream in = new DataInputStream(new ByteArrayInputStream(output));
    readGreeting(in);
    assertThat(readOptionReply(in).type()).isEqualTo(ERR_UNSUP);
    readOptionReply(in);
    assertThat(readBytes(in, 134).getLong()).isEqualTo(SIZE_BYTES);
    while (in.available() > 0) {
      int cookie = (int) ByteBuffer.wrap(output).getLong(output.length - in.available() + 8);
      Expected expected = script.replies.set(cookie, null);
      Reply reply = readReply(in, expected.content().capacity());
      assertThat(reply.error()).isEqualTo(expected.error());
      if (reply.error() == 0) {
        assertThat(ByteBuffer.wrap(reply.content())).isEqualTo(expected.content());
      }
    }
    assertThat(script.replies).as("unanswered").allMatch(expected -> expected == null);
    assertThat(Arrays.mismatch(device.content(0, SIZE_BYTES), script.model)).isEqualTo(-1);
  }

  /** Feeds the stream while the server will read and finishes held requests, until it closes. */
  private static byte[] converse(byte[] stream, MemoryDevice device, Random random)
      throws Exception {
    Service service =
        new Service(new Export("volume", device), ServerFixture.depth(1 + random.nextInt(8)));
    UnpooledByteBufAllocator allocator = new UnpooledByteBufAllocator(true);
    SocketStandIn socket = new SocketStandIn(service, allocator);
    ByteBuf input = Unpooled.wrappedBuffer(stream);
    while (socket.channel.isOpen()) {
      boolean readable = input.isReadable() && socket.channel.config().isAutoRead();
      if (readable && (device.held.isEmpty() || random.nextInt(4) > 0)) {
        int lengthBytes = 1 + random.nextInt(1 << random.nextInt(19));
        socket.receive(input, lengthBytes, random.nextInt(8) == 0);
      } else {
        assertThat(device.held).as("what the server waits for").isNotEmpty();
        device.nextHeld().finish();
      }
      socket.channel.runPendingTasks();
    }
    socket.channel.checkException();
    assertThat(service.pool().lentBytes() + allocator.metric().usedDirectMemory()).isZero();
    service.pool().close();
    return socket.sent.toByteArray();
  }
}
