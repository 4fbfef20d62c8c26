package org.wearaid.array.tier;

import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.CacheLink;

/**
 * Gives the table its copies, in a cache that is new or was written without them. Owned by the
 * serial.
 *
 * <p>The last slots are emptied, the copies are written in their place and flushed, and only then
 * do the cache's labels say so. Until they do, those slots count as holding nothing.
 */
final class TableUpgrade {
  private static final int MOST_SLOTS_PER_LOOK = 4096;

  private final Parts parts;
  private final Slots slots;
  private final Shelf shelf;

  /** The slots that must make room are empty below this one. */
  private int nextSlot;

  private boolean writing;

  TableUpgrade(Parts parts) {
    this.parts = parts;
    this.slots = parts.slots;
    this.shelf = parts.shelf;
    this.nextSlot = slots.usableCount();
  }

  boolean isIdle() {
    return !writing;
  }

  /** Whether a write must go to the main tier, lest it keep a slot dirty that is to be emptied. */
  boolean isHeldUpBy(Span span) {
    return !shelf.keepsCopies()
        && Arrays.stream(slots.within(span)).anyMatch(slot -> slot >= slots.usableCount());
  }

  /** Now and then, once the slots that do not count have been trimmed. */
  void look() {
    if (shelf.keepsCopies() || !parts.admits() || parts.isStopping || parts.failure() != null) {
      return;
    }
    int waitingCount = 0;
    for (int slot = nextSlot; slot < slots.count() && waitingCount < MOST_SLOTS_PER_LOOK; slot++) {
      if (slots.state(slot) == Slots.State.CLEAN) {
        shelf.drop(slot);
      } else if (slots.isDirty(slot)) {
        parts.evictor.hurry(slot);
        waitingCount++;
      }
      nextSlot = waitingCount == 0 ? slot + 1 : nextSlot;
    }
    if (waitingCount == 0) {
      writing = true;
      shelf.startCopies();
      shelf.flush(this::flushed);
    }
  }

  private void flushed(@Nullable IOException failure) {
    if (failure == null) {
      parts.cache.relink(CacheLink::withTableCopies, parts.serial.then(this::ended));
    } else {
      ended(failure);
    }
  }

  private void ended(@Nullable IOException failure) {
    writing = false;
    if (failure != null) {
      shelf.giveUp(failure);
    }
    parts.tendSoon();
  }
}
