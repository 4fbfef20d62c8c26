package org.wearaid.array.agent;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SegmentAllocator;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A pool of native buffers aligned for direct I/O, safe for all threads. Each has one owner from
 * {@link #take} to {@link #give}.
 *
 * <p>Taking never waits, so the pool is bounded by those who start work: reads wait for the {@link
 * #readBudget}, and the others keep to one piece of work while it {@link #isShort}. Buffers are cut
 * from chunks that only the garbage collector frees, so none can be freed under a drive.
 */
public final class Buffers {
  private static final int PAGE_BYTES = 4096;
  private static final long USUAL_LIMIT_BYTES = 128L << 20;
  private static final int SMALLEST_CHUNK_PAGES = 64;
  private static final int USUAL_CHUNK_PAGES = 1024;

  private static final class Chunk {
    final MemorySegment memory;
    final int pageCount;
    final BitSet lent = new BitSet();
    int freePages;

    Chunk(MemorySegment memory) {
      this.memory = memory;
      this.pageCount = (int) (memory.byteSize() / PAGE_BYTES);
      this.freePages = pageCount;
    }

    @Nullable MemorySegment cut(int wanted) {
      for (int first = lent.nextClearBit(0); first + wanted <= pageCount; ) {
        int next = lent.nextSetBit(first);
        if (next < 0 || next - first >= wanted) {
          lent.set(first, first + wanted);
          freePages -= wanted;
          return memory.asSlice((long) first * PAGE_BYTES, (long) wanted * PAGE_BYTES);
        }
        first = lent.nextClearBit(next);
      }
      return null;
    }
  }

  private final long limitPages;
  private final SegmentAllocator allocator;
  private final ReadBudget readBudget;
  private final List<Chunk> chunks = new ArrayList<>();
  private final List<MemorySegment> withheld = new ArrayList<>();
  private final List<MemorySegment> givenWhileWithheld = new ArrayList<>();
  private long chunkPages;
  private volatile long lentPages;

  public Buffers() {
    this(
        Math.min(USUAL_LIMIT_BYTES, DirectMemory.capBytes() / 4),
        (bytes, alignment) -> Arena.ofAuto().allocate(bytes, alignment));
  }

  public Buffers(long limitBytes, SegmentAllocator allocator) {
    this.allocator = allocator;
    this.limitPages = limitBytes / PAGE_BYTES;
    this.readBudget = new ReadBudget(limitPages / 2);
  }

  public ReadBudget readBudget() {
    return readBudget;
  }

  public boolean isShort() {
    return lentPages >= limitPages;
  }

  public long lentBytes() {
    return lentPages * PAGE_BYTES;
  }

  /** A buffer of so many pages, with any content. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // Every change is made under the monitor.
  public synchronized MemorySegment take(int pageCount) {
    int wanted = Math.max(1, pageCount);
    MemorySegment buffer = null;
    for (int i = 0; buffer == null; i++) {
      Chunk chunk = i < chunks.size() ? chunks.get(i) : grow(wanted);
      buffer = chunk.freePages < wanted ? null : chunk.cut(wanted);
    }
    lentPages += wanted;
    return buffer;
  }

  private Chunk grow(int wanted) {
    int usual = Math.clamp(chunkPages, SMALLEST_CHUNK_PAGES, USUAL_CHUNK_PAGES);
    chunks.add(
        new Chunk(allocator.allocate((long) Math.max(wanted, usual) * PAGE_BYTES, PAGE_BYTES)));
    chunkPages += chunks.getLast().pageCount;
    return chunks.getLast();
  }

  /** Takes back what {@link #take} returned, once nothing uses it. */
  public synchronized void give(MemorySegment buffer) {
    for (int i = 0; i < withheld.size(); i++) {
      if (buffer.asOverlappingSlice(withheld.get(i)).isPresent()) {
        givenWhileWithheld.add(buffer);
        return;
      }
    }
    for (int i = 0; i < chunks.size(); i++) {
      long offsetBytes = buffer.address() - chunks.get(i).memory.address();
      if (offsetBytes >= 0 && offsetBytes < chunks.get(i).memory.byteSize()) {
        free(i, (int) (offsetBytes / PAGE_BYTES), (int) (buffer.byteSize() / PAGE_BYTES));
        return;
      }
    }
    throw new IllegalStateException("a buffer is not the pool's");
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Every change is made under the monitor.
  private void free(int chunkIndex, int first, int pageCount) {
    Chunk chunk = chunks.get(chunkIndex);
    if (chunk.lent.nextClearBit(first) < first + pageCount) {
      throw new IllegalStateException("a buffer was given back twice");
    }
    chunk.lent.clear(first, first + pageCount);
    chunk.freePages += pageCount;
    lentPages -= pageCount;
    if (chunk.freePages == chunk.pageCount
        && chunkPages > 2 * Math.max(limitPages, USUAL_CHUNK_PAGES)) {
      chunkPages -= chunks.remove(chunkIndex).pageCount;
    }
  }

  /** Keeps the buffer around these bytes out of the pool, since a hung drive still has them. */
  public synchronized void withhold(MemorySegment bytes) {
    withheld.add(bytes);
  }

  /** Ends what {@link #withhold} began. */
  public synchronized void release(MemorySegment bytes) {
    withheld.remove(bytes);
    List<MemorySegment> waiting = List.copyOf(givenWhileWithheld);
    givenWhileWithheld.clear();
    waiting.forEach(this::give);
  }
}
