package org.wearaid.emu;

import static org.wearaid.emu.spec.Geometry.PAGE_BYTES;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import org.wearaid.block.Allocation;
import org.wearaid.block.ExtentSink;

/**
 * Turns ranges of bytes into whole pages; part of a page is read, changed and written again. Owned
 * by whoever owns the {@link Ftl}.
 */
final class ByteRanges {
  private static final MemorySegment ZEROES = Backing.newPage().asReadOnly();

  private final Ftl ftl;
  private final long sizeBytes;
  private final MemorySegment buffer = Backing.newPage();

  @FunctionalInterface
  private interface PieceVisitor {
    /** {@code doneBytes} of the range come before this piece. */
    void visit(int page, int startBytes, int lengthBytes, long doneBytes) throws IOException;
  }

  ByteRanges(Ftl ftl) {
    this.ftl = ftl;
    sizeBytes = ftl.spec().geometry().sizeBytes();
  }

  void read(long offsetBytes, MemorySegment target) throws IOException {
    forEachPiece(
        offsetBytes,
        target.byteSize(),
        (page, start, length, done) -> {
          load(page);
          MemorySegment.copy(buffer, start, target, done, length);
          ftl.ledger().add(Counter.HOST_BYTES_READ, length);
        });
  }

  void write(long offsetBytes, MemorySegment source) throws IOException {
    forEachPiece(
        offsetBytes,
        source.byteSize(),
        (page, start, length, done) -> store(page, start, source.asSlice(done, length)));
  }

  void zero(long offsetBytes, long lengthBytes, boolean mayUnmap) throws IOException {
    forEachPiece(
        offsetBytes,
        lengthBytes,
        (page, start, length, done) -> {
          if (mayUnmap && (isWhole(page, length) || !ftl.isMapped(page))) {
            ftl.trim(page);
          } else {
            store(page, start, ZEROES.asSlice(0, length));
          }
        });
  }

  void extents(long offsetBytes, long lengthBytes, ExtentSink sink) throws IOException {
    checkRange(offsetBytes, lengthBytes);
    long end = offsetBytes + lengthBytes;
    for (long start = offsetBytes; start < end; ) {
      int page = (int) (start / PAGE_BYTES);
      boolean mapped = ftl.isMapped(page);
      do {
        page++;
      } while ((long) page * PAGE_BYTES < end && ftl.isMapped(page) == mapped);
      long stop = Math.min(end, (long) page * PAGE_BYTES);
      if (!sink.accept(stop - start, mapped ? Allocation.DATA : Allocation.HOLE)) {
        return;
      }
      start = stop;
    }
  }

  private void load(int page) throws IOException {
    if (!ftl.isMapped(page)) {
      buffer.fill((byte) 0);
    } else if (!ftl.read(page, buffer)) {
      throw new IOException(
          "the emulated SSD cannot correct the page at byte %d; overwrite all of it"
              .formatted((long) page * PAGE_BYTES));
    }
  }

  private void store(int page, int startBytes, MemorySegment piece) throws IOException {
    if (!isWhole(page, piece.byteSize())) {
      load(page);
    } else if (piece.byteSize() < PAGE_BYTES) {
      buffer.fill((byte) 0);
    }
    MemorySegment.copy(piece, 0, buffer, startBytes, piece.byteSize());
    ftl.write(page, buffer);
    ftl.ledger().add(Counter.HOST_BYTES_WRITTEN, piece.byteSize());
  }

  /** The drive's last page may be short. */
  private boolean isWhole(int page, long lengthBytes) {
    return lengthBytes == Math.min(PAGE_BYTES, sizeBytes - (long) page * PAGE_BYTES);
  }

  private void forEachPiece(long offsetBytes, long lengthBytes, PieceVisitor visitor)
      throws IOException {
    checkRange(offsetBytes, lengthBytes);
    for (long done = 0; done < lengthBytes; ) {
      int start = (int) ((offsetBytes + done) % PAGE_BYTES);
      int length = (int) Math.min(PAGE_BYTES - start, lengthBytes - done);
      visitor.visit((int) ((offsetBytes + done) / PAGE_BYTES), start, length, done);
      done += length;
    }
  }

  private void checkRange(long offsetBytes, long lengthBytes) throws IOException {
    if (offsetBytes < 0 || lengthBytes < 0 || lengthBytes > sizeBytes - offsetBytes) {
      throw new IOException(
          "the emulated SSD has no %d bytes at byte %d".formatted(lengthBytes, offsetBytes));
    }
  }
}
