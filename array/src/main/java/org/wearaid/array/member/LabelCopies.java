package org.wearaid.array.member;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Buffers;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.Label;
import org.wearaid.array.format.LabelCodec;
import org.wearaid.array.format.Page;
import org.wearaid.array.format.UnknownFormatException;
import org.wearaid.array.member.WriteCounter.Cause;
import org.wearaid.block.BlockDevice;
import org.wearaid.block.Completion;

/**
 * The four copies of a member's label: two pairs, each with a copy at either end of the drive. A
 * new label replaces the older pair, so a power cut cannot tear the newest.
 */
public final class LabelCopies {
  public static final int COPIES = 4;

  private static final int PAIR_DISTANCE_BYTES = Geometry.LABEL_AREA_BYTES / 2;

  private static final int MOST_ERASED_HEAD_PAGES = 128;

  private LabelCopies() {}

  /** Where the label area at the end of the drive starts. */
  private static long tailOffsetBytes(BlockDevice device) {
    return (device.sizeBytes() & -Page.BYTES) - Geometry.LABEL_AREA_BYTES;
  }

  /** Copies 0 and 1 are at the head, 2 and 3 at the tail; the low bit is the pair. */
  public static long offsetBytes(BlockDevice device, int copy) {
    return (copy < 2 ? 0 : tailOffsetBytes(device)) + (long) (copy & 1) * PAIR_DISTANCE_BYTES;
  }

  /** What was read of a drive's labels. */
  @FunctionalInterface
  public interface Reading {
    /**
     * The newest label; null if the drive has none.
     *
     * @throws UnknownFormatException if this release cannot understand it
     * @throws IOException if no copy could be read
     */
    @Nullable Labelled newest() throws IOException;
  }

  /** Waits for a drive's {@link Reading#newest} label. */
  public static @Nullable Labelled read(String path, BlockDevice device, Environment environment)
      throws IOException {
    WatchedDevice watched = new WatchedDevice(device, environment);
    return environment.driver().await(read(path, watched, environment.buffers())).newest();
  }

  public static CompletableFuture<Reading> read(
      String path, WatchedDevice device, Buffers buffers) {
    if (tailOffsetBytes(device) < Geometry.LABEL_AREA_BYTES) {
      return completedFuture(() -> null);
    }
    MemorySegment buffer = buffers.take(COPIES * LabelCodec.MOST_BYTES / Page.BYTES);
    List<CompletableFuture<Optional<IOException>>> reads = new ArrayList<>();
    for (int copy = 0; copy < COPIES; copy++) {
      long offsetBytes = offsetBytes(device, copy);
      MemorySegment target = area(buffer, copy);
      reads.add(Futures.of(done -> device.read(offsetBytes, target, done)));
    }
    return Futures.all(reads)
        .thenApply(
            failures -> {
              try {
                Labelled found = newest(path, device, buffer, failures);
                return () -> found;
              } catch (IOException e) {
                return () -> {
                  throw e;
                };
              } finally {
                buffers.give(buffer);
              }
            });
  }

  /** Whether a drive answers a read where any of its labels lies, whatever is there. */
  public static CompletableFuture<Boolean> answers(Member member, Buffers buffers) {
    MemorySegment buffer = buffers.take(COPIES);
    return Futures.all(
            IntStream.range(0, COPIES)
                .mapToObj(
                    copy -> member.read(offsetBytes(member.device(), copy), Page.at(buffer, copy)))
                .toList())
        .thenApply(
            failures -> {
              buffers.give(buffer);
              return failures.stream().anyMatch(Optional::isEmpty);
            });
  }

  /** Whether the level could do without the active members that do not {@link #answers answer}. */
  public static CompletableFuture<Boolean> enoughAnswer(Roster roster, Buffers buffers) {
    return Futures.all(
            roster.active().stream()
                .map(
                    member -> answers(member, buffers).thenApply(ok -> ok ? 0 : 1 << member.slot()))
                .toList())
        .thenApply(silent -> roster.canSpare(silent.stream().mapToInt(Integer::intValue).sum()));
  }

  private static MemorySegment area(MemorySegment buffer, int copy) {
    return buffer.asSlice((long) copy * LabelCodec.MOST_BYTES, LabelCodec.MOST_BYTES);
  }

  private static @Nullable Labelled newest(
      String path, WatchedDevice device, MemorySegment buffer, List<Optional<IOException>> failures)
      throws IOException {
    Label newest = null;
    int newestPair = 0;
    int intact = 0;
    IOException doubt = null;
    for (int copy = 0; copy < COPIES; copy++) {
      Label label = null;
      try {
        if (failures.get(copy).isPresent()) {
          doubt = doubt == null ? failures.get(copy).get() : doubt;
        } else {
          label = LabelCodec.decode(area(buffer, copy));
        }
      } catch (UnknownFormatException e) {
        if (e.isIntact()) {
          throw e;
        }
        doubt = e;
      }
      // The tail may hold a label from before the drive was resized, or that of its last partition.
      if (label != null
          && (copy < 2 || LabelCodec.driveBytes(area(buffer, copy)) == device.sizeBytes())
          && (newest == null || sameMember(label, newest))) {
        intact++;
        if (newest == null || label.generation() > newest.generation()) {
          newest = label;
          newestPair = copy & 1;
        }
      }
    }
    if (newest == null && doubt != null) {
      throw doubt;
    }
    return newest == null ? null : new Labelled(path, device, newest, newestPair, intact);
  }

  private static boolean sameMember(Label a, Label b) {
    return a.ownSeat().memberId().equals(b.ownSeat().memberId());
  }

  /** Discards a whole drive if it can, and durably fills both label areas with a first label. */
  public static CompletableFuture<Optional<IOException>> initialise(
      BlockDevice device, Label label, Buffers buffers) {
    int labelBytes = LabelCodec.pageCount(label) * Page.BYTES;
    MemorySegment buffer = buffers.take(Geometry.LABEL_AREA_BYTES / Page.BYTES);
    MemorySegment area = buffer.asSlice(0, Geometry.LABEL_AREA_BYTES).fill((byte) 0);
    LabelCodec.encode(label, device.sizeBytes(), area.asSlice(0, labelBytes));
    LabelCodec.encode(label, device.sizeBytes(), area.asSlice(PAIR_DISTANCE_BYTES, labelBytes));
    return Futures.of(done -> device.discard(0, device.sizeBytes() & -Page.BYTES, done))
        .thenCompose(_ -> fillEnds(device, area))
        .whenComplete((_, _) -> buffers.give(buffer));
  }

  /** Durably removes every copy, and the marks by which other programs would claim the drive. */
  public static CompletableFuture<Optional<IOException>> erase(
      BlockDevice device, Geometry geometry, Buffers buffers) {
    int headPages = Math.min(geometry.logOffsetPages(), MOST_ERASED_HEAD_PAGES);
    MemorySegment buffer = buffers.take(headPages);
    return fillEnds(device, Page.span(buffer, 0, headPages).fill((byte) 0))
        .whenComplete((_, _) -> buffers.give(buffer));
  }

  private static CompletableFuture<Optional<IOException>> fillEnds(
      BlockDevice device, MemorySegment head) {
    MemorySegment tail = head.asSlice(0, Geometry.LABEL_AREA_BYTES);
    return Futures.of(done -> device.write(0, head, done))
        .thenCompose(andThen(done -> device.write(tailOffsetBytes(device), tail, done)))
        .thenCompose(andThen(device::flush));
  }

  private static Function<Optional<IOException>, CompletableFuture<Optional<IOException>>> andThen(
      Consumer<Completion> request) {
    return failure ->
        failure.isPresent() ? CompletableFuture.completedFuture(failure) : Futures.of(request);
  }

  /** Writes a label over the member's older pair, and flushes it. */
  static CompletableFuture<Optional<IOException>> write(
      Member member, Label label, Buffers buffers, WriteCounter writes) {
    int pair = member.labelPair();
    int labelPages = LabelCodec.pageCount(label);
    int pageCount = member.labelsToPad > 0 ? LabelCodec.MOST_BYTES / Page.BYTES : labelPages;
    MemorySegment buffer = buffers.take(pageCount);
    MemorySegment bytes = Page.span(buffer, 0, pageCount).fill((byte) 0);
    LabelCodec.encode(label, member.device().sizeBytes(), Page.span(bytes, 0, labelPages));
    return writes
        .write(Cause.METADATA, member, offsetBytes(member.device(), pair), bytes)
        .thenCombine(
            writes.write(Cause.METADATA, member, offsetBytes(member.device(), pair + 2), bytes),
            (head, tail) -> head.or(() -> tail))
        .thenCompose(
            failure -> {
              buffers.give(buffer);
              // Not through the member: a flush round must not take this flush for its own.
              return failure.isPresent()
                  ? CompletableFuture.completedFuture(failure)
                  : Futures.of(member.device()::flush)
                      .thenApply(flushed -> flushed.map(LabelCopies::notRepeatable));
            });
  }

  /** A failed flush may have dropped other writes too, so even a lack of space fails the member. */
  private static IOException notRepeatable(IOException failure) {
    return new IOException(failure.getMessage(), failure);
  }
}
