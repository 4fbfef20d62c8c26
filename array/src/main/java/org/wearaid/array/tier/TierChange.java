package org.wearaid.array.tier;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.request.Change;
import org.wearaid.block.Completion;

/**
 * A write, trim or zeroing during its turn. Owned by the serial.
 *
 * <p>A clean page is dropped before it changes anywhere. A dirty page that the main tier is given
 * something newer for is dropped only once that is durable, or a crash could uncover older data.
 */
final class TierChange {
  private final Parts parts;
  private final Slots slots;
  private final Shelf shelf;
  private final Span span;
  private final Completion done;
  private final List<Integer> superseded = new ArrayList<>();

  TierChange(Parts parts, Span span, Completion done) {
    this.parts = parts;
    this.slots = parts.slots;
    this.shelf = parts.shelf;
    this.span = span;
    this.done = done;
  }

  void zero(boolean mayUnmap) {
    if (!isReady(false, next -> next.zero(mayUnmap))) {
      return;
    }
    parts.steering.discard(span);
    for (int slot : slots.within(span)) {
      giveWay(slot);
    }
    Completion changed = parts.serial.then(failure -> supersede(failure, done));
    parts.change(
        ended -> Change.zero(span.offsetBytes(), span.lengthBytes(), mayUnmap, ended), changed);
  }

  /** The main tier can change part of a page only once it has the rest. */
  private boolean isReady(boolean absorbs, Consumer<TierChange> again) {
    IOException failure = parts.failure() != null ? parts.failure() : parts.holdup();
    if (failure != null) {
      done.complete(failure);
      return false;
    }
    boolean waits = false;
    for (long edge : new long[] {span.first(), span.last()}) {
      if (!absorbs && !span.coversAllOf(edge) && slots.isDirty(slots.find(edge))) {
        if (parts.evictor.isUnreadable(slots.find(edge))) {
          done.complete(Parts.unreadable(edge));
          return false;
        }
        parts.evictor.hurry(slots.find(edge));
        waits = true;
      }
    }
    if (waits) {
      parts.evictor.afterBatch(problem -> retry(problem, again));
      parts.tendSoon();
    }
    return !waits;
  }

  private void retry(@Nullable IOException failure, Consumer<TierChange> again) {
    if (failure == null) {
      again.accept(new TierChange(parts, span, done));
    } else {
      done.complete(failure);
    }
  }

  /** Of a slot whose page is about to change in the main tier. */
  private void giveWay(int slot) {
    if (slots.isDirty(slot)) {
      slots.beginWrite(slot);
      superseded.add(slot);
    } else {
      shelf.drop(slot);
    }
  }

  private void supersede(@Nullable IOException failure, Completion then) {
    Completion durable =
        problem -> {
          for (int slot : superseded) {
            if (problem == null) {
              shelf.drop(slot);
              parts.evictor.forget(slot);
            }
            slots.endWrite(slot);
          }
          then.complete(problem);
        };
    if (failure == null && !superseded.isEmpty()) {
      parts.pact.flushMain(durable);
    } else {
      durable.complete(failure);
    }
  }

  void write(MemorySegment source) {
    boolean absorbs = parts.absorbs() && !parts.upgrade.isHeldUpBy(span);
    if (!isReady(absorbs, next -> next.write(source))) {
      return;
    }
    Runs cached = new Runs();
    Runs bypassed = new Runs();
    BitSet fresh = new BitSet();
    BitSet fills = new BitSet();
    parts.steering.begin(true, span);
    for (long address = span.first(); address <= span.last(); address++) {
      int slot = slots.find(address);
      boolean isWanted = judge(address, slot) && span.coversAllOf(address);
      if (absorbs && slots.isDirty(slot)) {
        slots.touch(slot);
      } else {
        if (slot != Slots.NONE) {
          giveWay(slot);
        }
        slot = absorbs && isWanted ? admit(address) : Slots.NONE;
        (absorbs ? fresh : fills).set((int) (address - span.first()), isWanted);
      }
      if (slot == Slots.NONE) {
        bypassed.add(address, address);
      } else {
        slots.beginWrite(slot);
        cached.add(address, slot);
      }
    }
    Join all = new Join(failure -> supersede(failure, then -> written(then, source, fills)));
    cached.forEach((address, slot, n) -> toCache(source, address, (int) slot, n, fresh, all));
    bypassed.forEach((address, _, count) -> toMain(source, span.within(address, count), all));
    all.end();
  }

  private boolean judge(long address, int slot) {
    if (slot == Slots.NONE) {
      parts.counts.writeMissPages++;
      return parts.steering.miss(address);
    }
    parts.counts.writeHitPages++;
    parts.steering.hit(slots.isDirty(slot));
    return true;
  }

  /** A clean page moves to a new slot too, where its entry costs no page of the table. */
  private int admit(long address) {
    int slot = slots.take(address, Slots.State.DIRTY);
    if (slot != Slots.NONE) {
      shelf.enter(slot);
      if (parts.main.isKnownAsZero(address)) {
        slots.markNovel(slot);
      }
    }
    return slot;
  }

  private void toMain(MemorySegment source, Span part, Join all) {
    parts.change(
        ended -> Change.write(part.offsetBytes(), span.slice(source, part), ended),
        parts.steering.timed(Steering.Path.MAIN_WRITE, all.part()));
  }

  private void toCache(
      MemorySegment source, long address, int firstSlot, int pageCount, BitSet fresh, Join all) {
    Span part = span.within(address, pageCount);
    Completion ended = all.part();
    Completion written =
        failure -> {
          for (int i = 0; i < pageCount; i++) {
            if (failure != null && fresh.get((int) (address + i - span.first()))) {
              shelf.drop(firstSlot + i);
            }
            slots.endWrite(firstSlot + i);
          }
          if (failure == null) {
            IntStream.range(firstSlot, firstSlot + pageCount).forEach(parts.evictor::forget);
            parts.main.log().countAbsorbedBytes(part.lengthBytes());
            ended.complete(null);
          } else if (shelf.isWorking()) {
            ended.complete(Parts.unreadable(address));
          } else {
            new TierChange(parts, part, ended).write(span.slice(source, part));
          }
        };
    shelf.write(
        firstSlot,
        part.skipBytes(),
        span.slice(source, part),
        parts.steering.timed(Steering.Path.CACHE_WRITE, written));
  }

  private void written(@Nullable IOException failure, MemorySegment source, BitSet fills) {
    if (failure == null) {
      parts.filler.fill(span, source, fills);
    }
    done.complete(failure);
  }
}
