package org.wearaid.array.member;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLongArray;

/** Counts what the drives have been given, by cause. Safe for all threads. */
public final class WriteCounter {
  /** Why a cell or a label is written. */
  public enum Cause {
    USER,
    PARITY,
    CLEANING,
    METADATA,
    REPAIR,
    VERTICAL_PARITY,
    DUMMY
  }

  private final AtomicLongArray bytes = new AtomicLongArray(Cause.values().length);

  /** Writes to a member, and counts the bytes if that succeeds. */
  public CompletableFuture<Optional<IOException>> write(
      Cause cause, Member member, long offsetBytes, MemorySegment source) {
    return member
        .write(offsetBytes, source)
        .thenApply(
            failure -> {
              add(cause, failure.isEmpty() ? source.byteSize() : 0);
              return failure;
            });
  }

  @SuppressWarnings("EnumOrdinal")
  public void add(Cause cause, long moreBytes) {
    bytes.addAndGet(cause.ordinal(), moreBytes);
  }

  @SuppressWarnings("EnumOrdinal")
  public long bytes(Cause cause) {
    return bytes.get(cause.ordinal());
  }
}
