package org.wearaid.array.stripe;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.wearaid.array.format.ColumnHeader;
import org.wearaid.array.format.Page;
import org.wearaid.array.format.VerticalShape;
import org.wearaid.array.map.Segment;
import org.wearaid.array.member.Member;
import org.wearaid.array.member.WriteCounter.Cause;

/**
 * One member's column of a pinned segment, read with its vertical parity. For all threads.
 *
 * <p>No failure here counts against the member: covered rows may be long dead, and a reserve may
 * never have been written.
 */
public record VerticalColumn(Stripes stripes, Segment segment, Member member) {
  VerticalShape shape() {
    return stripes.geometry().vertical();
  }

  /** Its header, if it has one of this life of the segment and of the drive. */
  public CompletableFuture<Optional<ColumnHeader>> header() {
    MemorySegment buffer = stripes.buffers().take(1);
    MemorySegment page = Page.at(buffer, 0);
    return readRaw(shape().headerRow(), page)
        .thenApply(
            wasRead -> {
              ColumnHeader header = wasRead ? ColumnHeader.decode(page, stripes.spec()) : null;
              stripes.buffers().give(buffer);
              return Optional.ofNullable(header).filter(this::isCurrent);
            });
  }

  private boolean isCurrent(ColumnHeader header) {
    return header.position().equals(segment.position(shape().headerRow()))
        && header.memberId().equals(member.id());
  }

  /** How many vertical stripes do not add up, or cannot be read whole. */
  public CompletableFuture<Integer> countUnsound(ColumnHeader header) {
    return VerticalScan.countUnsound(this, header);
  }

  /** Reads cells, and corrects them as far as it can. Only a checksum can vouch for them. */
  CompletableFuture<Boolean> read(int row, MemorySegment target) {
    return header()
        .thenCompose(
            header -> {
              if (header.isPresent()) {
                return VerticalScan.correct(this, header.get(), row, target);
              }
              // One that is out of service has been tried as it is, and may hold anything.
              return stripes.roster().isActive(member)
                  ? readRaw(row, target)
                  : completedFuture(false);
            });
  }

  CompletableFuture<Boolean> readRaw(int row, MemorySegment target) {
    return member.read(stripes.offsetBytes(segment, row), target).thenApply(Optional::isEmpty);
  }

  /** Writes into the reserve. */
  public CompletableFuture<Optional<IOException>> write(int row, MemorySegment source) {
    long end = row + source.byteSize() / Page.BYTES;
    if (row < shape().reserveRow() || end > shape().columnPages()) {
      throw new IllegalArgumentException("row " + row + " is outside the vertical reserve");
    }
    long offsetBytes = stripes.offsetBytes(segment, row);
    return stripes.roster().writes().write(Cause.VERTICAL_PARITY, member, offsetBytes, source);
  }
}
