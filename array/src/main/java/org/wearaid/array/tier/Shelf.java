package org.wearaid.array.tier;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Queue;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.CacheHeader;
import org.wearaid.array.format.CacheShape;
import org.wearaid.array.format.Page;
import org.wearaid.array.request.Change;
import org.wearaid.array.request.UnreadablePageException;
import org.wearaid.block.Completion;

/**
 * The cache's volume. Owned by the serial, in which its completions run too.
 *
 * <p>Changes go out one at a time, and none after one has failed. What a crash leaves is thus a
 * state that the slots once had: an entry is stored before its slot's page, and a slot is trimmed
 * before its address or the slot itself is used again.
 *
 * <p>The same holds of each copy of the table for the dirty pages, which are all that it names.
 */
final class Shelf {
  /** A change, made when its turn comes; or with null the start of a flush. */
  private record Errand(@Nullable Function<Completion, Change> change, Completion done) {}

  private final Layer cache;
  private final Slots slots;
  private final CacheShape shape;
  private final Serial serial;
  private final InFlight inFlight;
  private final Queue<Errand> errands = new ArrayDeque<>();
  private final BitSet tablePagesQueued = new BitSet();
  private final BitSet tablePagesOutdated = new BitSet();
  private final MemorySegment page = Arena.ofAuto().allocate(Page.BYTES, Page.BYTES);
  private final BitSet copiesQueued = new BitSet();

  /** The slots that the copies call dirty. */
  private final BitSet inCopies = new BitSet();

  /** What all copies of one page of the table are being given, and whether that names any slot. */
  private final MemorySegment copy = Arena.ofAuto().allocate(Page.BYTES, Page.BYTES);

  private boolean isCopyEmpty;
  private boolean keepsCopies;
  private @Nullable Trim lastTrim;
  private boolean changing;
  private int requestsInFlight;
  private volatile @Nullable IOException fault;

  /** Neighbouring slots, which may still become more while it is the last errand. */
  private static final class Trim {
    int first;
    int end;
  }

  Shelf(Layer cache, Slots slots, CacheShape shape, Serial serial, InFlight inFlight) {
    this.cache = cache;
    this.slots = slots;
    this.shape = shape;
    this.serial = serial;
    this.inFlight = inFlight;
  }

  /** Why it is no longer changed, or null. Any thread may ask. */
  @Nullable IOException fault() {
    return fault;
  }

  boolean isWorking() {
    return fault == null;
  }

  void giveUp(IOException why) {
    fault = fault == null ? why : fault;
  }

  boolean isIdle() {
    return errands.isEmpty() && requestsInFlight == 0;
  }

  private long offsetBytes(long slot) {
    return shape.pageOfSlot((int) slot) * Page.BYTES;
  }

  /** It does not wait for earlier changes. The caller has the slots pinned. */
  void read(long slot, int skipBytes, MemorySegment target, Completion done) {
    inFlight.read(cache, offsetBytes(slot) + skipBytes, target, counted(done));
  }

  private Completion counted(Completion done) {
    requestsInFlight++;
    return serial.then(
        failure -> {
          requestsInFlight--;
          done.complete(failure);
        });
  }

  void write(long slot, int skipBytes, MemorySegment source, Completion done) {
    add(new Errand(ended -> Change.write(offsetBytes(slot) + skipBytes, source, ended), done));
  }

  /** Stores a slot's entry, as it is when that is done. */
  void enter(int slot) {
    int index = slot / CacheShape.ENTRIES_PER_PAGE;
    storeTablePage(index);
    if (slots.isDirty(slot) || inCopies.get(slot)) {
      storeCopies(index);
    }
  }

  void storeTablePage(int index) {
    if (!tablePagesQueued.get(index)) {
      tablePagesQueued.set(index);
      add(new Errand(ended -> tableChange(index, ended), this::giveUpIfFailed));
    }
  }

  boolean keepsCopies() {
    return keepsCopies;
  }

  /** At the opening of a cache whose table has copies, which call these slots dirty. */
  void resumeCopies(BitSet dirtySlots) {
    keepsCopies = true;
    inCopies.or(dirtySlots);
  }

  /** Once the last slots are free. Their entries go first, or a copy could pass for their page. */
  void startCopies() {
    IntStream.range(shape.usableSlotCount() / CacheShape.ENTRIES_PER_PAGE, shape.tablePages())
        .forEach(this::storeTablePage);
    keepsCopies = true;
    IntStream.range(0, shape.tablePages()).forEach(this::storeCopies);
  }

  /** Of a page of the table, if copies are kept. */
  void storeCopies(int index) {
    if (keepsCopies && !copiesQueued.get(index)) {
      copiesQueued.set(index);
      for (int i = 0; i < shape.copyCount(); i++) {
        int number = i;
        add(new Errand(ended -> copyChange(number, index, ended), this::giveUpIfFailed));
      }
    }
  }

  private Change copyChange(int number, int index, Completion done) {
    if (number == 0) {
      copiesQueued.clear(index);
      fillCopy(index);
    }
    long offsetBytes = shape.pageOfCopy(number, index) * Page.BYTES;
    return isCopyEmpty
        ? Change.zero(offsetBytes, Page.BYTES, true, done)
        : Change.write(offsetBytes, copy, done);
  }

  private void fillCopy(int index) {
    int first = index * CacheShape.ENTRIES_PER_PAGE;
    slots.copyTablePage(index, copy);
    inCopies.clear(first, first + CacheShape.ENTRIES_PER_PAGE);
    isCopyEmpty = true;
    for (int i = 0; i < CacheShape.ENTRIES_PER_PAGE; i++) {
      long entry = CacheShape.inCopy(copy.getAtIndex(Page.LONG, i));
      copy.setAtIndex(Page.LONG, i, entry);
      if (entry != 0) {
        inCopies.set(first + i);
        isCopyEmpty = false;
      }
    }
  }

  /** Of a change that later ones count on. */
  private void giveUpIfFailed(@Nullable IOException failure) {
    if (failure != null) {
      giveUp(failure);
    }
  }

  private Change tableChange(int index, Completion done) {
    tablePagesQueued.clear(index);
    tablePagesOutdated.clear(index);
    slots.copyTablePage(index, page);
    return Change.write(shape.pageOfTable(index) * Page.BYTES, page, done);
  }

  /** Its entry goes on saying dirty for now, which only costs a second write-back after a crash. */
  void markClean(int slot) {
    slots.set(slot, Slots.State.CLEAN);
    tablePagesOutdated.set(slot / CacheShape.ENTRIES_PER_PAGE);
  }

  /** Frees a slot. If that is dirty, the main tier durably has something newer. */
  void drop(int slot) {
    slots.free(slot);
    trim(slot);
  }

  void trim(int slot) {
    if (!isWorking()) {
      return;
    }
    slots.pin(slot);
    if (lastTrim != null && lastTrim.end == slot) {
      lastTrim.end++;
      return;
    }
    Trim trim = new Trim();
    trim.first = slot;
    trim.end = slot + 1;
    add(
        new Errand(
            ended -> trimChange(trim, ended),
            failure -> {
              giveUpIfFailed(failure);
              IntStream.range(trim.first, trim.end).forEach(slots::unpin);
            }));
    lastTrim = trim;
  }

  private Change trimChange(Trim trim, Completion done) {
    lastTrim = errands.isEmpty() ? null : lastTrim;
    long lengthBytes = (long) (trim.end - trim.first) * Page.BYTES;
    return Change.zero(offsetBytes(trim.first), lengthBytes, true, done);
  }

  /** Null erases it. The table is first brought up to date. */
  void storeHeader(@Nullable CacheHeader header, Completion done) {
    tablePagesOutdated.stream().forEach(this::storeTablePage);
    add(new Errand(ended -> headerChange(header, ended), done));
  }

  private Change headerChange(@Nullable CacheHeader header, Completion done) {
    if (header == null) {
      return Change.zero(0, Page.BYTES, true, done);
    }
    header.encode(cache.spec().id(), page);
    return Change.write(0, page, done);
  }

  /** Covers every change that was asked for before. */
  void flush(Completion done) {
    add(new Errand(null, done));
  }

  private void add(Errand errand) {
    lastTrim = null;
    errands.add(errand);
    if (!changing) {
      changing = true;
      serial.execute(this::runErrands);
    }
  }

  private void runErrands() {
    for (Errand next = errands.poll(); next != null; next = errands.poll()) {
      Errand errand = next;
      if (fault != null) {
        errand.done().complete(fault);
      } else if (errand.change() == null) {
        cache.flusher().accept(counted(failure -> flushed(failure, errand.done())));
      } else {
        inFlight.change(cache, errand.change(), counted(f -> changed(f, errand.done())));
        return;
      }
    }
    changing = false;
  }

  private void flushed(@Nullable IOException failure, Completion done) {
    giveUpIfFailed(failure);
    done.complete(failure);
  }

  /** A write to part of a lost page fails too, but that is the page's fault alone. */
  private void changed(@Nullable IOException failure, Completion done) {
    if (failure != null && !(failure instanceof UnreadablePageException)) {
      giveUp(failure);
    }
    done.complete(failure);
    runErrands();
  }
}
