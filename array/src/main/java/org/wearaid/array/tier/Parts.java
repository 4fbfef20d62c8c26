package org.wearaid.array.tier;

import java.io.IOException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.format.CacheLink;
import org.wearaid.array.format.CacheShape;
import org.wearaid.array.format.Page;
import org.wearaid.array.request.Change;
import org.wearaid.block.Completion;
import org.wearaid.model.tier.CacheMode;

/** What the tier's requests share, and what it is to do at the moment. Owned by the serial. */
final class Parts {
  private static final Logger LOG = LoggerFactory.getLogger(Parts.class);

  final Layer main;
  final Layer cache;
  final boolean isWritable;
  final Serial serial;
  final InFlight inFlight = new InFlight();
  final Slots slots;
  final Shelf shelf;
  final Pact pact;
  final Steering steering;
  final Counts counts = new Counts();
  final Evictor evictor;
  final Filler filler;
  final TableUpgrade upgrade;

  private final BorrowedBuffers buffers;
  private final Runnable onTended;
  CacheMode mode = CacheMode.WRITE_THROUGH;

  /** Whether the cache is to be emptied, and then left alone. */
  boolean isLeaving;

  boolean isStopping;
  private @Nullable IOException failure;

  Parts(
      Layer main,
      Layer cache,
      CacheLink link,
      Environment environment,
      boolean isWritable,
      Runnable onTended) {
    CacheShape shape = CacheShape.of(cache.spec());
    Loop loop = main.loop();
    this.main = main;
    this.cache = cache;
    this.isWritable = isWritable;
    this.onTended = onTended;
    this.buffers = new BorrowedBuffers(main.log().stripes().buffers());
    this.serial = new Serial(task -> loop.post(() -> loop.defer(task)), this::fault);
    this.slots = new Slots(shape.slotCount(), shape.usableSlotCount());
    this.shelf = new Shelf(cache, slots, shape, serial, inFlight);
    this.pact = new Pact(main, cache, shelf, serial, link, this::tendSoon);
    this.steering = new Steering(main, cache, slots.capacity(), serial, environment);
    this.evictor = new Evictor(this);
    this.filler = new Filler(this);
    this.upgrade = new TableUpgrade(this);
  }

  BorrowedBuffers buffers() {
    return buffers;
  }

  /** Hands a change to the main tier. {@code done} runs on any thread. */
  void change(Function<Completion, Change> change, Completion done) {
    inFlight.change(main, change, done);
  }

  /** Whether new pages may enter the cache. */
  boolean admits() {
    return isWritable && shelf.isWorking() && !isLeaving;
  }

  /** Whether pages may stay dirty. */
  boolean writesBack() {
    return admits()
        && (mode == CacheMode.UNSAFE_WRITE_BACK
            || (mode == CacheMode.AUTO && cache.canLoseAMember()));
  }

  /** Whether a write may go to the cache alone. */
  boolean absorbs() {
    return writesBack() && pact.isInForce();
  }

  /** Starts the background work that is due. */
  void tend() {
    if (isWritable && failure == null) {
      if (!isStopping) {
        evictor.tend(!writesBack() && slots.dirtyCount() > 0);
      }
      pact.tend(slots.dirtyCount() > 0 || (writesBack() && !isStopping));
    } else if (failure != null) {
      // A flush that was under way at the failure comes to wait only after it.
      pact.failWaiters(failure);
    }
    onTended.run();
  }

  void tendSoon() {
    serial.execute(this::tend);
  }

  /** Why the volume takes no more changes, or null. */
  @Nullable IOException failure() {
    return failure;
  }

  /**
   * Why changes and flushes fail for as long as the cache does not return its dirty pages, or null.
   */
  @Nullable IOException holdup() {
    return shelf.isWorking() || !evictor.hasUnreadable()
        ? null
        : new IOException(
            "the cache has failed with data that the array lacks; reconnect its drives");
  }

  /** The serial has halted. Reads end too, since the slots may no longer tell where a page is. */
  private void fault(Throwable cause) {
    IOException why = new IOException("internal fault: " + cause, cause);
    failure = why;
    try {
      var _ = inFlight.request(_ -> buffers.giveAll());
      LOG.error("internal fault", cause);
      trouble("the array takes no more requests: " + why.getMessage());
      onTended.run();
    } finally {
      inFlight.abort(why);
    }
  }

  void trouble(String text) {
    main.roster().events().trouble(text);
  }

  static IOException unreadable(long address) {
    return new IOException(
        "the page at offset %d is in the cache alone, which cannot return it"
            .formatted(address * Page.BYTES));
  }
}
