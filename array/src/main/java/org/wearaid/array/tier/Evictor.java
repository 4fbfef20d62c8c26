package org.wearaid.array.tier;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.Page;
import org.wearaid.array.request.Change;
import org.wearaid.array.request.UnreadablePageException;
import org.wearaid.array.stripe.LossEvidence;
import org.wearaid.array.stripe.ReadVerdict;
import org.wearaid.block.Completion;

/**
 * Drops the longest unused pages, and writes dirty ones back a batch at a time, in the order of
 * their addresses. A page is clean only once the main tier has flushed it. Owned by the serial.
 *
 * <p>A dirty page goes down as lost only on conclusive {@link LossEvidence}. Until then it stays,
 * and is tried again.
 */
final class Evictor {
  private static final int MOST_BATCH_PAGES = 1024;

  private final Parts parts;
  private final Slots slots;
  private final Shelf shelf;
  private final int batchPages;
  private final Set<Integer> urgent = new LinkedHashSet<>();
  private List<Completion> waiters = new ArrayList<>();
  private final Map<Integer, LossEvidence> suspects = new LinkedHashMap<>();
  private boolean busy;
  private boolean resting;
  private int drainSlot;

  Evictor(Parts parts) {
    this.parts = parts;
    this.slots = parts.slots;
    this.shelf = parts.shelf;
    this.batchPages = Math.clamp(slots.count() / 32, 1, MOST_BATCH_PAGES);
  }

  boolean isIdle() {
    return !busy;
  }

  /** What failed, or found nothing to do, is tried again only after this. */
  void wake() {
    resting = false;
    suspects.keySet().removeIf(slot -> !slots.isDirty(slot));
    urgent.addAll(suspects.keySet());
  }

  boolean hasUnreadable() {
    return !suspects.isEmpty();
  }

  /** Whether a dirty slot could not be read, and it is too early to try again. */
  boolean isUnreadable(int slot) {
    LossEvidence evidence = suspects.isEmpty() ? null : suspects.get(slot);
    return evidence != null && !evidence.isDue();
  }

  /** Of a slot whose page is given new content, or is superseded. */
  void forget(int slot) {
    if (!suspects.isEmpty()) {
      suspects.remove(slot);
    }
  }

  /** Has a dirty slot go with the next batch. */
  void hurry(int slot) {
    urgent.add(slot);
  }

  /** Completes after the batch under way or the next, or with the reason why there is none. */
  void afterBatch(Completion done) {
    waiters.add(done);
    resting = false;
  }

  void answerWaiters(@Nullable IOException failure) {
    List<Completion> due = waiters;
    waiters = new ArrayList<>();
    due.forEach(waiter -> waiter.complete(failure));
  }

  /** Starts a batch if one is due. {@code drains} is whether no page is to stay dirty. */
  void tend(boolean drains) {
    boolean isOverfull = slots.residentCount() > slots.capacity();
    if (busy || resting || (urgent.isEmpty() && waiters.isEmpty() && !isOverfull && !drains)) {
      return;
    }
    List<Integer> batch = new ArrayList<>();
    for (Iterator<Integer> all = urgent.iterator(); all.hasNext() && hasRoom(batch); all.remove()) {
      offer(all.next(), batch);
    }
    for (int slot : isOverfull ? slots.oldest(batchPages) : new int[0]) {
      if (slots.state(slot) == Slots.State.CLEAN && !slots.isPinned(slot)) {
        shelf.drop(slot);
      } else if (isUnreadable(slot)) {
        slots.touch(slot);
      } else if (hasRoom(batch)) {
        offer(slot, batch);
      }
    }
    for (int i = 0; drains && i < slots.count() && hasRoom(batch); i++) {
      drainSlot = (drainSlot + 1) % slots.count();
      offer(drainSlot, batch);
    }
    if (batch.isEmpty()) {
      resting = drains;
      answerWaiters(null);
    } else {
      busy = true;
      new Batch(batch).read();
    }
  }

  private boolean hasRoom(List<Integer> batch) {
    return batch.size() < batchPages;
  }

  /** A read would overtake a write that is on its way. */
  private void offer(int slot, List<Integer> batch) {
    if (slots.state(slot) == Slots.State.DIRTY
        && !slots.isBeingWritten(slot)
        && !isUnreadable(slot)) {
      slots.set(slot, Slots.State.DESCENDING);
      slots.pin(slot);
      batch.add(slot);
    }
  }

  private final class Batch {
    private final List<Integer> members;
    private final MemorySegment buffer;
    private final Map<Integer, ReadVerdict> unreadable = new HashMap<>();
    private final List<Integer> written = new ArrayList<>();
    private final List<Integer> lost = new ArrayList<>();

    Batch(List<Integer> chosen) {
      members = chosen.stream().sorted(Comparator.comparingLong(slots::address)).toList();
      buffer = parts.buffers().take(members.size());
    }

    void read() {
      Join reads = new Join(_ -> write());
      for (int i = 0; i < members.size(); i++) {
        int index = i;
        Completion part = reads.part();
        shelf.read(
            members.get(i),
            0,
            Page.at(buffer, i),
            failure -> {
              if (failure != null) {
                unreadable.put(
                    index,
                    failure instanceof UnreadablePageException page
                        ? page.verdict()
                        : ReadVerdict.UNANSWERED);
              }
              part.complete(null);
            });
      }
      reads.end();
    }

    private void write() {
      Join writes = new Join(this::flush);
      Runs runs = new Runs();
      for (int i = 0; i < members.size(); i++) {
        int slot = members.get(i);
        if (slots.state(slot) != Slots.State.DESCENDING) {
          continue;
        }
        ReadVerdict verdict = unreadable.get(i);
        if (verdict == null) {
          forget(slot);
          runs.add(i, slots.address(slot));
          written.add(slot);
        } else if (isLost(slot, verdict)) {
          parts.change(
              ended -> Change.lose(slots.address(slot), ended), parts.serial.then(writes.part()));
          lost.add(slot);
        }
      }
      runs.forEach(
          (index, address, pageCount) ->
              parts.change(
                  ended ->
                      Change.writeBack(
                          address * Page.BYTES, Page.span(buffer, index, pageCount), ended),
                  parts.serial.then(writes.part())));
      writes.end();
    }

    private boolean isLost(int slot, ReadVerdict verdict) {
      LossEvidence evidence =
          suspects.computeIfAbsent(slot, _ -> new LossEvidence(parts.cache.roster().clock()));
      evidence.add(verdict);
      return evidence.isConclusive();
    }

    private void flush(@Nullable IOException failure) {
      parts.buffers().give(buffer);
      if (failure != null || (written.isEmpty() && lost.isEmpty())) {
        settle(failure);
      } else {
        parts.pact.flushMain(this::settle);
      }
    }

    private void settle(@Nullable IOException failure) {
      if (failure == null) {
        stillDescending(written).forEach(shelf::markClean);
        stillDescending(lost).forEach(shelf::drop);
        lost.forEach(Evictor.this::forget);
        parts.counts.writtenBackPages += written.size();
      }
      if (failure == null && !lost.isEmpty()) {
        parts.trouble(lost.size() + " dirty pages could not be read from the cache, and are lost");
      }

      stillDescending(members).forEach(slot -> slots.set(slot, Slots.State.DIRTY));
      members.forEach(slots::unpin);
      end(failure);
    }

    private List<Integer> stillDescending(List<Integer> some) {
      return some.stream().filter(slot -> slots.state(slot) == Slots.State.DESCENDING).toList();
    }

    private void end(@Nullable IOException failure) {
      busy = false;
      resting = failure != null;
      IOException holdup = failure != null ? failure : parts.holdup();
      if (holdup != null && !shelf.isWorking()) {
        parts.pact.failWaiters(holdup);
      }
      answerWaiters(failure);
      parts.tend();
    }
  }
}
