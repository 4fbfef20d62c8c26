package org.wearaid.array.tier;

import java.lang.foreign.MemorySegment;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.wearaid.block.Completion;

/**
 * A read during its turn. A clean page that the cache cannot return comes from the main tier; a
 * dirty one never does. Owned by the serial.
 */
final class TierRead {
  private final Parts parts;
  private final Slots slots;
  private final Span span;
  private final MemorySegment target;
  private final BitSet fills = new BitSet();

  TierRead(Parts parts, Span span, MemorySegment target) {
    this.parts = parts;
    this.slots = parts.slots;
    this.span = span;
    this.target = target;
  }

  void start(Completion done) {
    Runs cached = new Runs();
    Runs missed = new Runs();
    parts.steering.begin(false, span);
    for (long address = span.first(); address <= span.last(); address++) {
      int slot = slots.find(address);
      if (slot != Slots.NONE && isReadable(slot)) {
        parts.steering.hit(slots.isDirty(slot));
        parts.counts.readHitPages++;
        slots.touch(slot);
        slots.pin(slot);
        cached.add(address, slot);
      } else {
        boolean isWanted = parts.steering.miss(address) && span.coversAllOf(address);
        fills.set((int) (address - span.first()), isWanted);
        parts.counts.readMissPages++;
        missed.add(address, address);
      }
    }
    Join all =
        new Join(
            failure -> {
              if (failure == null) {
                parts.filler.fill(span, target, fills);
              }
              done.complete(failure);
            });
    cached.forEach((address, slot, count) -> fromCache(address, (int) slot, count, all));
    missed.forEach((address, _, count) -> fromMain(address, count, all));
    all.end();
  }

  private boolean isReadable(int slot) {
    return slots.isDirty(slot)
        || (slots.state(slot) == Slots.State.CLEAN && parts.shelf.isWorking());
  }

  private void fromMain(long address, int pageCount, Join all) {
    Span part = span.within(address, pageCount);
    Completion done = parts.steering.timed(Steering.Path.MAIN_READ, all.part());
    parts.inFlight.read(parts.main, part.offsetBytes(), span.slice(target, part), done);
  }

  private void fromCache(long address, int firstSlot, int pageCount, Join all) {
    Span part = span.within(address, pageCount);
    Completion ended = all.part();
    Completion read =
        failure -> {
          // A slot that was dropped meanwhile may have given zeroes.
          boolean isSound =
              failure == null
                  && IntStream.range(0, pageCount)
                      .allMatch(i -> slots.state(firstSlot + i) != Slots.State.FREE);
          if (isSound) {
            IntStream.range(firstSlot, firstSlot + pageCount).forEach(slots::unpin);
          } else if (pageCount > 1) {
            IntStream.range(0, pageCount)
                .forEach(i -> fromCache(address + i, firstSlot + i, 1, all));
          } else {
            withoutCache(address, firstSlot, all);
          }
          ended.complete(null);
        };
    parts.shelf.read(
        firstSlot,
        part.skipBytes(),
        span.slice(target, part),
        parts.steering.timed(Steering.Path.CACHE_READ, read));
  }

  private void withoutCache(long address, int slot, Join all) {
    slots.unpin(slot);
    if (slots.isDirty(slot)) {
      all.part().complete(Parts.unreadable(address));
      return;
    }
    if (slots.state(slot) != Slots.State.FREE && parts.isWritable) {
      parts.shelf.drop(slot);
    }
    fromMain(address, 1, all);
  }
}
