package org.wearaid.fuzz;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.wearaid.array.ArrayCreator;
import org.wearaid.array.CreateOptions;
import org.wearaid.array.Drive;
import org.wearaid.array.MemberInspector;
import org.wearaid.array.OpenMode;
import org.wearaid.array.Volume;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.format.Label;
import org.wearaid.array.format.LabelCodec;
import org.wearaid.array.format.Page;
import org.wearaid.array.format.UnknownFormatException;
import org.wearaid.array.member.LabelCopies;
import org.wearaid.block.Completion;
import org.wearaid.erasure.Level;

/**
 * Edits the labels of a real array, mends their checksums, and then inspects, opens and uses it.
 *
 * <ul>
 *   <li>A label that decodes comes back the same from being encoded.
 *   <li>Nothing is thrown but an IOException, and that never stems from an internal fault.
 *   <li>Salvaging writes nothing, and what an opened volume has taken it gives back.
 * </ul>
 *
 * <pre>
 * input: | array u8 | open mode u8 | set of members to edit u8 | edits |
 * edit:  | offset in the label u16 | length less one u3 | bytes |
 * </pre>
 */
final class LabelTarget implements Target {
  private static final List<OpenMode> MODES = List.of(OpenMode.values());
  private static final int MEMBER_COUNT = 4;
  private static final int ALL_MEMBERS = (1 << MEMBER_COUNT) - 1;
  private static final int DATA_BYTES = 8 * Page.BYTES;
  private static final int CHECKSUM_OFFSET = 8;
  private static final int CHECKED_OFFSET = 12;
  private static final int LENGTH_OFFSET = 32;
  private static final int FEATURES_OFFSET = 40;

  /** Of each level, one as a power cut left it and one that was stopped. */
  private final List<List<SparseDrive>> arrays = new ArrayList<>();

  private final MemorySegment area = Arena.ofAuto().allocate(LabelCodec.MOST_BYTES, Page.BYTES);

  LabelTarget() throws IOException {
    for (Level level : Level.values()) {
      List<SparseDrive> members = Stream.generate(SparseDrive::new).limit(MEMBER_COUNT).toList();
      ArrayCreator.create(new CreateOptions("volume", level, 0.25), drives(members));
      for (int opening = 0; opening < 2; opening++) {
        try (Volume volume = Volume.open(drives(members), OpenMode.READ_WRITE)) {
          writeAndReadBack(volume, (long) opening * DATA_BYTES);
          arrays.add(copy(members));
        }
      }
      arrays.set(arrays.size() - 2, members);
    }
  }

  @Override
  public String run(byte[] input) {
    ByteBuffer in = ByteBuffer.wrap(Arrays.copyOf(input, Math.max(3, input.length)));
    List<SparseDrive> members = copy(arrays.get(Byte.toUnsignedInt(in.get()) % arrays.size()));
    OpenMode mode = MODES.get(Byte.toUnsignedInt(in.get()) % MODES.size());
    int edited = in.get();
    for (int slot = 0; slot < MEMBER_COUNT; slot++) {
      if ((edited >> slot & 1) != 0) {
        relabel(members.get(slot), in.slice());
      }
    }
    members = copy(members);
    String outcome = attempt(members, mode);
    if (mode == OpenMode.SALVAGE) {
      assertThat(members).as("salvaged").allMatch(member -> member.changeCount() == 0);
    }
    return outcome;
  }

  private void relabel(SparseDrive member, ByteBuffer edits) {
    member.get(newestLabelOffset(member), area);
    while (edits.remaining() > 3) {
      int offset = edits.getChar() % LabelCodec.MOST_BYTES;
      for (int left = (edits.get() & 7) + 1; left > 0 && edits.hasRemaining(); left--) {
        area.set(JAVA_BYTE, offset++ % LabelCodec.MOST_BYTES, edits.get());
      }
    }
    int lengthBytes = area.get(Page.INT, LENGTH_OFFSET);
    if (lengthBytes >= CHECKED_OFFSET && lengthBytes <= LabelCodec.MOST_BYTES) {
      int checksum = Page.checksum(area.asSlice(CHECKED_OFFSET, lengthBytes - CHECKED_OFFSET));
      area.set(Page.INT, CHECKSUM_OFFSET, checksum);
    }
    for (int copy = 0; copy < LabelCopies.COPIES; copy++) {
      member.put(LabelCopies.offsetBytes(member, copy), area);
    }
    decode().ifPresent(this::assertRoundTrip);
    try {
      var _ = MemberInspector.inspect(new Drive("edited", member));
    } catch (IOException e) {
      assertFitForAUser(e);
    }
  }

  private long newestLabelOffset(SparseDrive member) {
    return Stream.of(LabelCopies.offsetBytes(member, 0), LabelCopies.offsetBytes(member, 1))
        .max(
            Comparator.comparingLong(
                offsetBytes -> {
                  member.get(offsetBytes, area);
                  return decode().orElseThrow().generation();
                }))
        .orElseThrow();
  }

  private Optional<Label> decode() {
    try {
      return Optional.ofNullable(LabelCodec.decode(area));
    } catch (UnknownFormatException e) {
      return Optional.empty();
    }
  }

  private void assertRoundTrip(Label label) {
    area.fill((byte) 0);
    LabelCodec.encode(label, 0, Page.span(area, 0, LabelCodec.pageCount(label)));
    assertThat(decode()).contains(label);
  }

  private static String attempt(List<SparseDrive> members, OpenMode mode) {
    String outcome = "refused";
    try (Volume volume = Volume.open(drives(members), mode)) {
      outcome = "opened";
      assertThat(volume.status()).isNotNull();
      assertThat(volume.sizeBytes()).isBetween(1L, MEMBER_COUNT * members.getFirst().sizeBytes());
      byte[] first = read(volume, 0);
      if (!volume.isReadOnly()) {
        writeAndReadBack(volume, Math.max(0, volume.sizeBytes() - DATA_BYTES));
      }
      outcome = Arrays.equals(first, data(0)) ? "served" : "served other data";
    } catch (IOException e) {
      assertFitForAUser(e);
    }
    return outcome;
  }

  private static void assertFitForAUser(IOException failure) {
    if (failure.getMessage() == null || failure.getMessage().contains("internal fault")) {
      throw new AssertionError("a bug was reported as a failure of I/O", failure);
    }
  }

  private static void writeAndReadBack(Volume volume, long offsetBytes) throws IOException {
    await(done -> volume.write(offsetBytes, MemorySegment.ofArray(data(offsetBytes)), done));
    await(volume::flush);
    assertThat(Arrays.mismatch(read(volume, offsetBytes), data(offsetBytes))).isEqualTo(-1);
  }

  private static byte[] read(Volume volume, long offsetBytes) throws IOException {
    byte[] bytes = new byte[DATA_BYTES];
    await(done -> volume.read(offsetBytes, MemorySegment.ofArray(bytes), done));
    return bytes;
  }

  private static byte[] data(long offsetBytes) {
    byte[] bytes = new byte[DATA_BYTES];
    new Random(offsetBytes).nextBytes(bytes);
    return bytes;
  }

  private static void await(Consumer<Completion> request) throws IOException {
    Optional<IOException> failure = Futures.of(request).join();
    if (failure.isPresent()) {
      throw failure.get();
    }
  }

  private static List<SparseDrive> copy(List<SparseDrive> members) {
    return members.stream().map(SparseDrive::copy).toList();
  }

  private static List<Drive> drives(List<SparseDrive> members) {
    return IntStream.range(0, members.size())
        .mapToObj(slot -> new Drive("member" + slot, members.get(slot)))
        .toList();
  }

  @Override
  public List<Seed> seeds() {
    List<Seed> seeds = new ArrayList<>();
    for (int array = 0; array < arrays.size(); array++) {
      // The time of writing, at 64, bears on nothing: only a mended checksum gets this served.
      byte[] input = {(byte) array, (byte) array, ALL_MEMBERS, 0, 64, 3, 1, 2, 3, 4};
      seeds.add(new Seed("array " + array, input, "served"));
    }
    byte[] future = {0, 0, 1, 0, FEATURES_OFFSET + 7, 0, -1};
    seeds.add(new Seed("unknown features", future, "refused"));
    return seeds;
  }
}
