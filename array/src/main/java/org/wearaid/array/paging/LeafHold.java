package org.wearaid.array.paging;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.Page;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.map.PageTree;
import org.wearaid.array.map.Pins;
import org.wearaid.array.map.Segment;
import org.wearaid.array.stripe.PageFetch;
import org.wearaid.array.stripe.ReadVerdict;
import org.wearaid.array.stripe.Stripes;

/**
 * Brings the leaves of some addresses into memory, and keeps them there until it is released. Once
 * it is ready, an address that is still not at hand has a leaf that could not be read. Owned by the
 * loop's lock.
 */
public final class LeafHold {

  private record Place(long entry, int checksum) {}

  private final Stripes stripes;
  private final PageMap map;
  private final Pins pins;
  private final Set<Long> awaited = new LinkedHashSet<>();
  private final Map<Long, ReadVerdict> unreadable = new HashMap<>();

  public LeafHold(Stripes stripes, PageMap map) {
    this.stripes = stripes;
    this.map = map;
    this.pins = new Pins(map);
  }

  /** Names so many leaves from this one on. */
  public static String describe(PageMap map, long firstLeaf, long leafCount) {
    long end = Math.min(map.pageCount(), PageMap.firstAddressOf(firstLeaf + leafCount));
    return "the map of offsets %d to %d"
        .formatted(PageMap.firstAddressOf(firstLeaf) * Page.BYTES, end * Page.BYTES);
  }

  /** Before the reading starts. */
  public void add(long address) {
    if (!pinIfAtHand(PageMap.leafOf(address))) {
      awaited.add(PageMap.leafOf(address));
    }
  }

  private boolean pinIfAtHand(long leaf) {
    long address = PageMap.firstAddressOf(leaf);
    boolean isAtHand = map.isAtHand(address);
    if (isAtHand) {
      pins.add(address);
    }
    return isAtHand;
  }

  public boolean isReady() {
    return awaited.isEmpty();
  }

  /** Why an address that was added cannot be looked up, or null. */
  public @Nullable IOException failure(long address) {
    long leaf = PageMap.leafOf(address);
    return unreadable.containsKey(leaf) && !map.isAtHand(address)
        ? new IOException(describe(map, leaf, 1) + " cannot be read")
        : null;
  }

  /** Once it is ready: why each leaf that was added and could not be read failed. */
  public Map<Long, ReadVerdict> failures() {
    return unreadable;
  }

  /** May come at any time. */
  public void release() {
    pins.release();
    awaited.clear();
  }

  /** Runs {@code then} under the lock once it is ready, which may be at once. */
  public void whenReady(Runnable then) {
    if (isReady()) {
      then.run();
    } else {
      stripes.loop().defer(() -> read(() -> stripes.loop().post(then)));
    }
  }

  /** Without the lock: reads what is missing, and then runs {@code then} on any thread, without. */
  public void read(Runnable then) {
    try {
      startReading(then);
    } catch (RuntimeException | Error e) {
      breakOff(e);
      then.run();
    }
  }

  /** After a fault the leaves count as unanswered, so that whoever waits for them goes on. */
  private void breakOff(Throwable fault) {
    stripes.loop().report(fault);
    synchronized (stripes.loop().lock()) {
      awaited.forEach(leaf -> unreadable.put(leaf, ReadVerdict.UNANSWERED));
      awaited.clear();
    }
  }

  private void startReading(Runnable then) {
    List<Long> leaves;
    List<Place> places = new ArrayList<>();
    MemorySegment buffer;
    PageFetch fetch;
    synchronized (stripes.loop().lock()) {
      // One that has come in meanwhile may have been given a place that is not written yet.
      awaited.removeIf(this::pinIfAtHand);
      leaves = List.copyOf(awaited);
      buffer = stripes.buffers().take(Math.max(1, leaves.size()));
      fetch = new PageFetch(stripes, buffer, leaves.size());
      for (long leaf : leaves) {
        Place place = placeOf(leaf);
        Segment segment = map.segments().metadataAt(place.entry(), stripes.spec().layout());
        fetch.add(places.size(), segment, place.entry(), place.checksum());
        places.add(place);
      }
    }
    fetch.start(
        () -> {
          boolean ready;
          synchronized (stripes.loop().lock()) {
            try {
              for (int i = 0; i < leaves.size(); i++) {
                take(leaves.get(i), places.get(i), fetch.verdict(i), Page.at(buffer, i));
              }
            } catch (RuntimeException | Error e) {
              breakOff(e);
            }
            ready = isReady();
          }
          stripes.buffers().give(buffer);
          if (ready) {
            then.run();
          } else {
            read(then);
          }
        });
  }

  private Place placeOf(long leaf) {
    PageTree tree = map.leaves().tree();
    return new Place(tree.entry(0, leaf), tree.checksum(0, leaf));
  }

  /** A leaf that was written anew and has left memory again meanwhile stays awaited. */
  private void take(long leaf, Place asked, ReadVerdict verdict, MemorySegment content) {
    long address = PageMap.firstAddressOf(leaf);
    if (!awaited.contains(leaf) || !(map.isAtHand(address) || asked.equals(placeOf(leaf)))) {
      return;
    }
    awaited.remove(leaf);
    if (map.isAtHand(address)) {
      pins.add(address);
    } else if (verdict == ReadVerdict.FOUND) {
      map.leaves().install(leaf, content);
      pins.add(address);
    } else {
      unreadable.put(leaf, verdict);
    }
  }
}
