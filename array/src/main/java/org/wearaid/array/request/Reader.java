package org.wearaid.array.request;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Page;
import org.wearaid.array.log.Log;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.paging.LeafHold;
import org.wearaid.array.stripe.PageFetch;
import org.wearaid.array.stripe.ReadVerdict;
import org.wearaid.array.stripe.Stripes;
import org.wearaid.block.Completion;

/**
 * Serves reads on the caller's thread. It takes the loop's lock to look pages up, and lets go of it
 * before it asks the members.
 */
public final class Reader {
  private static final int PAGES_PER_LOOKUP = 256;

  private final Log log;
  private final Stripes stripes;
  private final PageMap map;
  private final Object lock;

  public Reader(Log log) {
    this.log = log;
    this.stripes = log.stripes();
    this.map = log.map();
    this.lock = stripes.loop().lock();
  }

  /** Reads a range that lies within the volume and is not empty. */
  public void read(long offsetBytes, MemorySegment target, Completion done) {
    if (target.isReadOnly()) {
      done.complete(new IOException("the volume cannot be read into a read-only buffer"));
      return;
    }
    long lengthBytes = target.byteSize();
    if (((offsetBytes | lengthBytes) % Page.BYTES) == 0
        && lengthBytes <= (long) PAGES_PER_LOOKUP * Page.BYTES) {
      readPages(offsetBytes / Page.BYTES, target, done);
      return;
    }
    Parts parts = new Parts(done);
    for (long at = 0; at < lengthBytes; ) {
      long address = (offsetBytes + at) / Page.BYTES;
      int skipBytes = (int) ((offsetBytes + at) % Page.BYTES);
      long pageCount = skipBytes > 0 ? 0 : (lengthBytes - at) / Page.BYTES;
      long partBytes =
          pageCount == 0
              ? Math.min(Page.BYTES - skipBytes, lengthBytes - at)
              : Math.min(pageCount, PAGES_PER_LOOKUP) * Page.BYTES;
      if (pageCount == 0) {
        readWithinPage(address, skipBytes, target.asSlice(at, partBytes), parts.another());
      } else {
        readPages(address, target.asSlice(at, partBytes), parts.another());
      }
      at += partBytes;
    }
    parts.complete(null);
  }

  private void readWithinPage(long address, int skipBytes, MemorySegment target, Completion done) {
    MemorySegment page;
    try {
      page = stripes.buffers().take(1);
    } catch (OutOfMemoryError e) {
      done.complete(fault(e));
      return;
    }
    readPages(
        address,
        page,
        failure -> {
          if (failure == null) {
            target.copyFrom(page.asSlice(skipBytes, target.byteSize()));
          }
          stripes.buffers().give(page);
          done.complete(failure);
        });
  }

  /** A fault is never thrown at the caller, who would free a buffer that reads may still aim at. */
  private IOException fault(Throwable cause) {
    stripes.loop().report(cause);
    return new IOException("internal fault: " + cause, cause);
  }

  private void readPages(long firstAddress, MemorySegment target, Completion done) {
    readPages(firstAddress, target, null, done);
  }

  /** {@code held} has the leaves, if they had to be waited for. */
  private void readPages(
      long firstAddress, MemorySegment target, @Nullable LeafHold held, Completion done) {
    int pageCount = (int) (target.byteSize() / Page.BYTES);
    PageFetch fetch = new PageFetch(stripes, target, pageCount);
    LeafHold hold;
    int known = -1;
    try {
      synchronized (lock) {
        hold = held != null ? held : holdIfNeeded(firstAddress, firstAddress + pageCount - 1);
        if (hold == null || hold.isReady()) {
          known = lookUp(firstAddress, pageCount, target, fetch);
          if (hold != null) {
            hold.release();
          }
        }
      }
    } catch (RuntimeException | Error e) {
      done.complete(fault(e));
      return;
    }
    LeafHold leaves = hold;
    if (leaves != null && known < 0) {
      leaves.read(() -> readPages(firstAddress, target, leaves, done));
      return;
    }
    int firstLost = known;
    fetch.start(
        () -> {
          int bad = 0;
          while (bad < firstLost && !fetch.failed(bad)) {
            bad++;
          }
          if (bad == pageCount) {
            done.complete(null);
            return;
          }
          Throwable broke = fetch.fault();
          if (broke != null) {
            done.complete(fault(broke));
            return;
          }
          IOException failure;
          try {
            boolean moved = bad < firstLost && !noteLosses(firstAddress, firstLost, fetch);
            ReadVerdict verdict = bad < firstLost ? fetch.verdict(bad) : ReadVerdict.DAMAGED;
            failure = moved ? null : failure(firstAddress + bad, verdict, leaves);
          } catch (RuntimeException | Error e) {
            failure = fault(e);
          }
          if (failure == null) {
            readPages(firstAddress, target, done);
          } else {
            done.complete(failure);
          }
        });
  }

  /** A lookup spans two leaves at most, and the second could push the first out. */
  private @Nullable LeafHold holdIfNeeded(long firstAddress, long lastAddress) {
    if (PageMap.leafOf(firstAddress) == PageMap.leafOf(lastAddress) && map.isAtHand(firstAddress)) {
      return null;
    }
    LeafHold hold = new LeafHold(stripes, map);
    hold.add(firstAddress);
    hold.add(lastAddress);
    return hold;
  }

  private IOException failure(long address, ReadVerdict verdict, @Nullable LeafHold hold) {
    synchronized (lock) {
      IOException ofMap = hold == null ? null : hold.failure(address);
      return ofMap != null ? ofMap : new UnreadablePageException(address, verdict);
    }
  }

  /**
   * Returns false if every page that failed has been overwritten or moved since it was asked for.
   */
  private boolean noteLosses(long firstAddress, int pageCount, PageFetch fetch) {
    boolean any = false;
    synchronized (lock) {
      for (int index = 0; index < pageCount; index++) {
        long address = firstAddress + index;
        if (fetch.failed(index) && !map.isAtHand(address)) {
          // The healer has been told of the row, and lists what is lost in it.
          any = true;
        } else if (fetch.failed(index)
            && fetch.asked(index, map.entry(address), map.checksum(address))) {
          if (fetch.verdict(index).isDamage()) {
            map.lost().set(address, true);
          }
          any = true;
        }
      }
    }
    return any;
  }

  /**
   * Under the lock: fills in what memory holds, adds the rest to the fetch, and stops at a page
   * known as lost or one whose leaf is.
   */
  private int lookUp(long firstAddress, int pageCount, MemorySegment target, PageFetch fetch) {
    for (int index = 0; index < pageCount; index++) {
      long address = firstAddress + index;
      long entry = map.isAtHand(address) ? map.entry(address) : MapEntry.LOST;
      if (entry == MapEntry.LOST) {
        return index;
      }
      if (MapEntry.readsAsZero(entry)) {
        Page.at(target, index).fill((byte) 0);
        continue;
      }
      MemorySegment inMemory = log.pageInMemory(entry);
      if (inMemory != null) {
        Page.at(target, index).copyFrom(inMemory);
      } else {
        fetch.add(index, log.table().of(entry), entry, map.checksum(address));
        if (map.lost().contains(address)) {
          // If it can be had this time, mending takes it off the list.
          stripes.suspect(log.table().of(entry), stripes.geometry().rowOf(entry), 1);
        }
      }
    }
    return pageCount;
  }

  /** Completes a request once its parts, and the thread that starts them, are done. */
  private static final class Parts implements Completion {
    private final Completion whole;
    private final AtomicInteger left = new AtomicInteger(1);
    private final AtomicReference<@Nullable IOException> firstFailure = new AtomicReference<>();

    Parts(Completion whole) {
      this.whole = whole;
    }

    Completion another() {
      left.incrementAndGet();
      return this;
    }

    @Override
    public void complete(@Nullable IOException failure) {
      firstFailure.compareAndSet(null, failure);
      if (left.decrementAndGet() == 0) {
        whole.complete(firstFailure.get());
      }
    }
  }
}
