package org.wearaid.nbd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.wearaid.nbd.Wire.BLOCK_STATUS;
import static org.wearaid.nbd.Wire.OPT_STRUCTURED_REPLY;
import static org.wearaid.nbd.Wire.READ;
import static org.wearaid.nbd.Wire.int16;
import static org.wearaid.nbd.Wire.int32;
import static org.wearaid.nbd.Wire.join;
import static org.wearaid.nbd.Wire.option;
import static org.wearaid.nbd.Wire.optionHeader;
import static org.wearaid.nbd.Wire.request;
import static org.wearaid.nbd.Wire.string;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import org.wearaid.fuzz.Target;

/**
 * Plays a client's bytes to a server without sockets. Every reply, the device's content and whether
 * the server closes must be as the models say; its memory must stay bounded and all be given back.
 *
 * <pre>
 * input: | switches u8 | seed of the cuts and the depth u8 | what the client sends |
 * </pre>
 */
public final class NbdTarget implements Target {
  private static final int READ_ONLY = 1;
  private static final int ALIGNED = 1 << 1;
  private static final int SLOW_DEVICE = 1 << 2;
  private static final int STRUCTURED = 1 << 3;

  /** Appends zeroes, so that a short input can complete a long payload. */
  private static final int PADDED = 1 << 4;

  /** The client hangs up after its last byte, without waiting for replies. */
  private static final int HANGS_UP = 1 << 5;

  private static final int SIZE_BYTES = 64 << 10;
  private static final int PADDING_BYTES = 200 << 10;

  /** The inbox, a receive of the stand-in's, and room to grow for that. */
  private static final int MOST_INPUT_BYTES = 768 << 10;

  private final boolean shakesHands;

  private NbdTarget(boolean shakesHands) {
    this.shakesHands = shakesHands;
  }

  /** The input starts with the client's flags. */
  public static Target handshake() {
    return new NbdTarget(false);
  }

  /** The input starts with the first request. */
  public static Target transmission() {
    return new NbdTarget(true);
  }

  @Override
  public String run(byte[] input) throws Exception {
    byte[] head = Arrays.copyOf(input, 2);
    int switches = head[0];
    byte[] stream =
        join(
            shakesHands ? validHandshake((switches & STRUCTURED) != 0) : new byte[0],
            Arrays.copyOfRange(input, Math.min(2, input.length), input.length),
            new byte[(switches & PADDED) != 0 ? PADDING_BYTES : 0]);
    MemoryDevice device = new MemoryDevice(SIZE_BYTES);
    device.readOnly = (switches & READ_ONLY) != 0;
    device.alignmentBytes = (switches & ALIGNED) != 0 ? 512 : 1;
    device.holding = (switches & SLOW_DEVICE) != 0;
    ByteBuffer in = ByteBuffer.wrap(stream);
    OptionModel options = new OptionModel(in);
    RequestModel requests = new RequestModel(in, options, device);
    boolean hangsUp = (switches & HANGS_UP) != 0;
    boolean closes = options.closes || requests.closes || hangsUp;

    byte[] output = converse(stream, device, new SplittableRandom(head[1]), hangsUp, closes);

    DataInputStream sent = new DataInputStream(new ByteArrayInputStream(output));
    options.check(sent, SIZE_BYTES);
    if (requests.check(sent) > 0) {
      assertThat(hangsUp && !requests.disconnects).as("may drop requests").isTrue();
      return "dropped";
    }
    assertThat(Arrays.mismatch(device.content(0, SIZE_BYTES), requests.content)).isEqualTo(-1);
    return options.answerCount()
        + " options, "
        + (requests.successCount + " of " + requests.requestCount())
        + (closes ? " requests, closed" : " requests, open");
  }

  private static byte[] converse(
      byte[] stream, MemoryDevice device, SplittableRandom random, boolean hangsUp, boolean closes)
      throws Exception {
    int depth = 1 + random.nextInt(8);
    Duration never = Duration.ofHours(1);
    Limits limits = new Limits(1, never, 1, depth, 4L * SIZE_BYTES, 0, 3L * SIZE_BYTES, never);
    Service service = new Service(new Export(OptionModel.NAME, device), limits);
    UnpooledByteBufAllocator allocator = new UnpooledByteBufAllocator(true);
    SocketStandIn socket = new SocketStandIn(service, allocator);
    ByteBuf input = Unpooled.wrappedBuffer(stream);
    if (hangsUp) {
      // The transport then reads to the end, whether or not the server has room.
      while (socket.channel.isOpen() && input.isReadable()) {
        socket.receive(input, SIZE_BYTES, false);
      }
      socket.hungUp = true;
      socket.channel.pipeline().fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);
      socket.channel.runPendingTasks();
    }
    while (socket.channel.isOpen() && (input.isReadable() || !device.held.isEmpty())) {
      boolean readable = input.isReadable() && socket.channel.config().isAutoRead();
      if (readable && (device.held.isEmpty() || random.nextInt(4) > 0)) {
        socket.receive(input, 1 + random.nextInt(1 << random.nextInt(18)), random.nextInt(8) == 0);
      } else {
        assertThat(device.held).as("what the server waits for").isNotEmpty();
        device.nextHeld().finish();
      }
      socket.channel.runPendingTasks();
      assertThat(service.pool().lentBytes()).isLessThanOrEqualTo(limits.sharedBytes());
      assertThat(allocator.metric().usedDirectMemory()).isLessThanOrEqualTo(MOST_INPUT_BYTES);
    }
    assertThat(!socket.channel.isOpen()).as("closed by the server").isEqualTo(closes);
    socket.channel.finishAndReleaseAll();
    assertThat(service.pool().lentBytes() + allocator.metric().usedDirectMemory()).isZero();
    service.pool().close();
    return socket.sent.toByteArray();
  }

  private static byte[] validHandshake(boolean structured) {
    byte[] options = join(option(OPT_STRUCTURED_REPLY), Wire.selectAllocation());
    return join(int32(Wire.FIXED_NEWSTYLE), structured ? options : new byte[0], Wire.go(""));
  }

  @Override
  public List<Seed> seeds() {
    return shakesHands ? requestSeeds() : optionSeeds();
  }

  private static List<Seed> optionSeeds() {
    byte[] haggling =
        join(
            int32(Wire.FIXED_NEWSTYLE | Wire.NO_ZEROES),
            option(Wire.OPT_LIST),
            option(Wire.OPT_STARTTLS),
            option(Wire.OPT_INFO, string(OptionModel.NAME), int16(2), int16(1), int16(3)),
            option(Wire.OPT_LIST_META_CONTEXT, string(""), int32(1), string("base:")),
            option(Wire.OPT_ABORT));
    byte[] byName = join(int32(0), option(Wire.OPT_EXPORT_NAME, OptionModel.NAME.getBytes(UTF_8)));
    byte[] status = join(validHandshake(true), request(BLOCK_STATUS, 0, 1, 0, 512));
    byte[] oversized = join(int32(1), optionHeader(Wire.OPT_GO, 20_000));
    return List.of(
        seed("haggling", 0, haggling, "5 options, 0 of 0 requests, closed"),
        seed("by name", 0, byName, "0 options, 0 of 0 requests, open"),
        seed("block status", 0, status, "3 options, 1 of 1 requests, open"),
        seed("oversized", PADDED, oversized, "1 options, 0 of 0 requests, closed"));
  }

  private static List<Seed> requestSeeds() {
    byte[] each =
        join(
            Wire.write(1, 4090, Wire.noise(1, 12)),
            request(READ, 0, 2, 4000, 200),
            request(Wire.TRIM, Wire.FUA, 3, 0, 4096),
            request(Wire.WRITE_ZEROES, Wire.NO_HOLE, 4, 4097, 2),
            request(BLOCK_STATUS, 0, 5, 0, SIZE_BYTES),
            request(Wire.FLUSH, 0, 6, 0, 0),
            request(READ, 0, 7, SIZE_BYTES, 1),
            Wire.disconnect());
    byte[] whole = request(Wire.WRITE, Wire.FUA, 1, 0, SIZE_BYTES);
    byte[] many =
        join(Collections.nCopies(9, Wire.write(1, 0, new byte[1])).toArray(byte[][]::new));
    return List.of(
        seed("hang-up", HANGS_UP | SLOW_DEVICE, many, "dropped"),
        seed(
            "farewell",
            HANGS_UP | SLOW_DEVICE,
            join(many, Wire.disconnect()),
            "1 options, 9 of 9 requests, closed"),
        seed("simple", 0, each, "1 options, 5 of 7 requests, closed"),
        seed("structured", STRUCTURED | SLOW_DEVICE, each, "3 options, 6 of 7 requests, closed"),
        seed("strict", READ_ONLY | ALIGNED, each, "1 options, 1 of 7 requests, closed"),
        seed("long write", PADDED, whole, "1 options, 1 of 1 requests, closed"));
  }

  private static Seed seed(String name, int switches, byte[] stream, String outcome) {
    return new Seed(name, join(new byte[] {(byte) switches, 0}, stream), outcome);
  }
}
