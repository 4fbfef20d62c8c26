package org.wearaid.array.tier;

import java.lang.foreign.MemorySegment;
import java.util.BitSet;
import org.wearaid.array.format.Page;
import org.wearaid.block.Completion;

/**
 * Puts copies of pages into the cache that the main tier has too. No client waits for that, and
 * what would take too much memory is left out. Owned by the serial.
 */
final class Filler {
  private static final int MOST_PAGES_IN_FLIGHT = 1024;

  private final Parts parts;
  private final Slots slots;
  private int pagesInFlight;

  Filler(Parts parts) {
    this.parts = parts;
    this.slots = parts.slots;
  }

  /** During a request's turn. {@code wanted} counts whole pages from the span's first. */
  void fill(Span span, MemorySegment content, BitSet wanted) {
    Runs runs = new Runs();
    for (int i = wanted.nextSetBit(0); i >= 0 && hasRoom(); i = wanted.nextSetBit(i + 1)) {
      long address = span.first() + i;
      int slot =
          slots.find(address) == Slots.NONE && !parts.main.isKnownAsZero(address)
              ? slots.take(address, Slots.State.FILLING)
              : Slots.NONE;
      if (slot != Slots.NONE) {
        pagesInFlight++;
        slots.pin(slot);
        parts.shelf.enter(slot);
        runs.add(address, slot);
      }
    }
    runs.forEach(
        (address, slot, pageCount) ->
            write((int) slot, pageCount, span.slice(content, span.within(address, pageCount))));
  }

  private boolean hasRoom() {
    return pagesInFlight < MOST_PAGES_IN_FLIGHT && parts.admits();
  }

  private void write(int firstSlot, int pageCount, MemorySegment content) {
    MemorySegment buffer = parts.buffers().take(pageCount);
    Completion written =
        failure -> {
          parts.buffers().give(buffer);
          pagesInFlight -= pageCount;
          for (int slot = firstSlot; slot < firstSlot + pageCount; slot++) {
            if (slots.state(slot) == Slots.State.FILLING && failure == null) {
              slots.set(slot, Slots.State.CLEAN);
            } else if (slots.state(slot) == Slots.State.FILLING) {
              parts.shelf.drop(slot);
            }
            slots.unpin(slot);
          }
          parts.tend();
        };
    parts.shelf.write(firstSlot, 0, Page.span(buffer, 0, pageCount).copyFrom(content), written);
  }
}
