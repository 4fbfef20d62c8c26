package org.wearaid.array.format;

import java.lang.foreign.MemorySegment;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The stored form of a label.
 *
 * <pre>
 *   0  32  envelope
 *  32   4  length, in whole pages' bytes
 *  36   4  slot
 *  40   8  features that a reader must know
 *  48  24  generation, settled generation, time
 *  72 112  name, creation time, layout, geometry, volume pages, reserve, clean
 * 184  24  durable sequence, user bytes, cleaner bytes
 * 208 120  checkpoint
 * 328  12  counts of seats, epochs and extensions
 * 344   8  size of the drive
 * 352  32  the checkpoint's journal
 * 384      seats, epochs, extensions
 * </pre>
 */
public final class LabelCodec {
  public static final int MOST_BYTES = 32 << 10;

  private static final Envelope ENVELOPE = new Envelope("WEARAIDL");
  private static final int LENGTH_OFFSET = Envelope.BYTES;
  private static final int DRIVE_BYTES_OFFSET = 344;
  private static final int JOURNAL_OFFSET = 352;
  private static final int LISTS_OFFSET = 384;
  private static final int SEAT_BYTES = 64;
  private static final int SEAT_SPARE_BYTES = 8;
  private static final int EPOCH_BYTES = 16;
  private static final int EXTENSION_HEADER_BYTES = 8;

  /** The drive is not a member yet, and only its {@link Standby} says what it holds. */
  private static final long STANDBY_FEATURE = 1;

  /** The drive is a cache's, or its array may lack data that the cache has. */
  private static final long CACHE_FEATURE = 2;

  /** The checkpoint's map lacks changes that only its journal has. */
  private static final long JOURNAL_FEATURE = 4;

  /** Whoever writes must keep the {@link Safeguards} true. */
  private static final long SAFEGUARDS_FEATURE = 8;

  private LabelCodec() {}

  public static int pageCount(Label label) {
    int bytes = LISTS_OFFSET + label.roster().size() * SEAT_BYTES;
    bytes += label.log().epochs().list().size() * EPOCH_BYTES;
    for (Label.Extension extension : label.extensions().fields()) {
      bytes += EXTENSION_HEADER_BYTES + extension.value().remaining();
    }
    return Math.ceilDiv(bytes, Page.BYTES);
  }

  /** Fills {@code bytes}, which has {@link #pageCount} pages. */
  public static void encode(Label label, long driveBytes, MemorySegment bytes) {
    LogState log = label.log();
    ByteBuffer out = ENVELOPE.begin(bytes, label.spec().id());
    List<Label.Extension> extensions = label.extensions().fields();
    out.putInt((int) bytes.byteSize()).putInt(label.slot());
    out.putLong(features(label));
    out.putLong(label.generation()).putLong(label.settledGeneration());
    out.putLong(label.updatedMillis());
    putSpec(out, label.spec());
    out.putInt(log.clean() ? 1 : 0).putLong(log.durableSequence());
    out.putLong(log.userBytesWritten()).putLong(log.cleanerBytesWritten());
    log.checkpoint().put(out);
    out.putInt(label.roster().size()).putInt(log.epochs().list().size());
    out.putInt(extensions.size());
    log.checkpoint().journal().put(out.position(JOURNAL_OFFSET));
    for (Seat seat : label.roster()) {
      putSeat(out, seat);
    }
    for (Epochs.Epoch epoch : log.epochs().list()) {
      out.putLong(epoch.id()).putLong(epoch.firstSequence());
    }
    for (Label.Extension extension : extensions) {
      out.putInt(extension.tag())
          .putInt(extension.value().remaining())
          .put(extension.value().duplicate());
    }
    out.putLong(DRIVE_BYTES_OFFSET, driveBytes);
    Envelope.seal(bytes);
  }

  private static long features(Label label) {
    Extensions extensions = label.extensions();
    CacheLink link = extensions.link();
    return (extensions.standby() == null ? 0 : STANDBY_FEATURE)
        | (link != null && link.mustBeKnown() ? CACHE_FEATURE : 0)
        | (label.log().checkpoint().journal().isEmpty() ? 0 : JOURNAL_FEATURE)
        | (extensions.safeguards().equals(Safeguards.NONE) ? 0 : SAFEGUARDS_FEATURE);
  }

  /** The size that the drive of an intact label had when the label was written. */
  public static long driveBytes(MemorySegment area) {
    return area.get(Page.LONG, DRIVE_BYTES_OFFSET);
  }

  /** The label at the start of {@link #MOST_BYTES} bytes, or null if there is no intact one. */
  public static @Nullable Label decode(MemorySegment area) throws UnknownFormatException {
    if (!ENVELOPE.startsWithMagic(area)) {
      return null;
    }
    int length = area.get(Page.INT, LENGTH_OFFSET);
    boolean intact =
        length >= Page.BYTES && length <= MOST_BYTES && Envelope.isIntact(area.asSlice(0, length));
    int version = Envelope.version(area);
    if (version != Label.FORMAT_VERSION) {
      throw new UnknownFormatException(
          "its label has format version %s, and this release reads version %d"
              .formatted(Integer.toUnsignedString(version), Label.FORMAT_VERSION),
          intact);
    }
    try {
      return intact ? get(Envelope.open(area.asSlice(0, length))) : null;
    } catch (IllegalArgumentException | BufferUnderflowException e) {
      throw new UnknownFormatException(
          "its label has a field out of range (" + Objects.toString(e.getMessage(), "length") + ")",
          true);
    }
  }

  private static Label get(ByteBuffer in) throws UnknownFormatException {
    UUID id = Envelope.getId(in);
    int slot = in.position(LENGTH_OFFSET + Integer.BYTES).getInt();
    long features =
        in.getLong() & ~(STANDBY_FEATURE | CACHE_FEATURE | JOURNAL_FEATURE | SAFEGUARDS_FEATURE);
    if (features != 0) {
      throw new UnknownFormatException(
          "its label needs features 0x%x, which this release lacks".formatted(features), true);
    }
    long generation = in.getLong();
    long settled = in.getLong();
    long updated = in.getLong();
    ArraySpec spec = getSpec(in, id);
    boolean clean = in.getInt() != 0;
    long durable = in.getLong();
    long userBytes = in.getLong();
    long cleanerBytes = in.getLong();
    Checkpoint checkpoint =
        Checkpoint.get(
            in, Checkpoint.Journal.get(in.duplicate().order(in.order()).position(JOURNAL_OFFSET)));
    int seatCount = in.getInt();
    int epochCount = in.getInt();
    int extensionCount = in.getInt();
    if (slot < 0 || slot >= seatCount || seatCount != spec.layout().code().columns()) {
      throw new IllegalArgumentException("slot " + slot + " of " + seatCount);
    }
    in.position(LISTS_OFFSET);
    List<Seat> roster = getList(seatCount, () -> getSeat(in));
    Epochs epochs =
        new Epochs(getList(epochCount, () -> new Epochs.Epoch(in.getLong(), in.getLong())));
    List<Label.Extension> extensions = getList(extensionCount, () -> getExtension(in));
    LogState log = new LogState(clean, durable, checkpoint, epochs, userBytes, cleanerBytes);
    Label label =
        new Label(spec, slot, generation, settled, updated, log, roster, Extensions.of(extensions));
    LabelLimits.check(label);
    return label;
  }

  private static Label.Extension getExtension(ByteBuffer in) {
    int tag = in.getInt();
    int length = in.getInt();
    if (length < 0 || length > in.remaining()) {
      throw new BufferUnderflowException();
    }
    byte[] value = new byte[length];
    in.get(value);
    return new Label.Extension(tag, ByteBuffer.wrap(value));
  }

  private static <T> List<T> getList(int count, Supplier<T> next) {
    List<T> list = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      list.add(next.get());
    }
    return List.copyOf(list);
  }

  private static void putSpec(ByteBuffer out, ArraySpec spec) {
    Geometry geometry = spec.geometry();
    byte[] name = spec.name().getBytes(StandardCharsets.US_ASCII);
    out.put(Arrays.copyOf(name, ArraySpec.MOST_NAME_BYTES));
    out.putLong(spec.createdMillis()).putLong(spec.layout().word());
    out.putInt(geometry.columnPages()).putInt(geometry.segmentCount());
    out.putInt(geometry.logOffsetPages()).putInt(geometry.commitRows());
    out.putLong(spec.volumePages()).putInt(spec.reserveMillionths());
  }

  private static ArraySpec getSpec(ByteBuffer in, UUID id) {
    byte[] name = new byte[ArraySpec.MOST_NAME_BYTES];
    in.get(name);
    return new ArraySpec(
        id,
        new String(name, StandardCharsets.US_ASCII).replaceFirst("\0+$", ""),
        in.getLong(),
        Layout.get(in),
        new Geometry(in.getInt(), in.getInt(), in.getInt(), in.getInt()),
        in.getLong(),
        in.getInt());
  }

  private static void putSeat(ByteBuffer out, Seat seat) {
    Envelope.putId(out, seat.memberId());
    out.putLong(seat.joinedGeneration()).putLong(seat.droppedAtSequence());
    out.putLong(seat.bytesWritten()).putLong(seat.repairedPages());
    out.putInt(seat.active() ? 1 : 0).putInt(seat.barred() ? 1 : 0);
    out.position(out.position() + SEAT_SPARE_BYTES);
  }

  private static Seat getSeat(ByteBuffer in) {
    UUID memberId = Envelope.getId(in);
    long joined = in.getLong();
    long droppedAt = in.getLong();
    long bytesWritten = in.getLong();
    long repaired = in.getLong();
    boolean active = in.getInt() == 1;
    boolean barred = in.getInt() == 1;
    in.position(in.position() + SEAT_SPARE_BYTES);
    return new Seat(memberId, active, joined, droppedAt, bytesWritten, repaired, barred);
  }
}
