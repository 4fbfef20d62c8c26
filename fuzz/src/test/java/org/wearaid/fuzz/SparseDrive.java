package org.wearaid.fuzz;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.TreeMap;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.Page;
import org.wearaid.block.BlockDevice;
import org.wearaid.block.Completion;

/** A member in memory that is cheap to copy, since a page never changes. Guarded by its monitor. */
final class SparseDrive implements BlockDevice {
  private static final byte[] ZEROES = new byte[Page.BYTES];

  private final TreeMap<Long, byte[]> pages = new TreeMap<>();
  private int changeCount;

  synchronized SparseDrive copy() {
    SparseDrive copy = new SparseDrive();
    copy.pages.putAll(pages);
    return copy;
  }

  synchronized int changeCount() {
    return changeCount;
  }

  @Override
  public long sizeBytes() {
    return Geometry.SMALLEST_MEMBER_BYTES;
  }

  @Override
  public int alignmentBytes() {
    return Page.BYTES;
  }

  synchronized void get(long offsetBytes, MemorySegment target) {
    for (long done = 0; done < target.byteSize(); done += Page.BYTES) {
      byte[] page = pages.getOrDefault(offsetBytes + done, ZEROES);
      target.asSlice(done).copyFrom(MemorySegment.ofArray(page));
    }
  }

  synchronized void put(long offsetBytes, MemorySegment source) {
    changeCount++;
    for (long done = 0; done < source.byteSize(); done += Page.BYTES) {
      byte[] page = new byte[Page.BYTES];
      MemorySegment.ofArray(page).copyFrom(source.asSlice(done, Page.BYTES));
      pages.put(offsetBytes + done, page);
    }
  }

  private synchronized void clear(long offsetBytes, long lengthBytes) {
    changeCount++;
    pages.subMap(offsetBytes, offsetBytes + lengthBytes).clear();
  }

  @Override
  public void read(long offsetBytes, MemorySegment target, Completion done) {
    serve(offsetBytes, target.byteSize(), () -> get(offsetBytes, target), done);
  }

  @Override
  public void write(long offsetBytes, MemorySegment source, Completion done) {
    serve(offsetBytes, source.byteSize(), () -> put(offsetBytes, source), done);
  }

  @Override
  public void discard(long offsetBytes, long lengthBytes, Completion done) {
    serve(offsetBytes, lengthBytes, () -> clear(offsetBytes, lengthBytes), done);
  }

  @Override
  public void writeZeroes(long offsetBytes, long lengthBytes, boolean mayUnmap, Completion done) {
    discard(offsetBytes, lengthBytes, done);
  }

  @Override
  public void flush(Completion done) {
    done.complete(null);
  }

  @Override
  public void close() {}

  private void serve(long offsetBytes, long lengthBytes, Runnable effect, Completion done) {
    if ((offsetBytes | lengthBytes) < 0
        || (offsetBytes | lengthBytes) % Page.BYTES != 0
        || lengthBytes > sizeBytes() - offsetBytes) {
      done.complete(new IOException(lengthBytes + " bytes at " + offsetBytes + " are no range"));
    } else {
      effect.run();
      done.complete(null);
    }
  }
}
