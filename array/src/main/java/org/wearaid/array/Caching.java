package org.wearaid.array;

import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Driver;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.format.CacheLink;
import org.wearaid.array.format.Checkpoint;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.Label;
import org.wearaid.array.tier.CachedVolume;
import org.wearaid.block.Clock;

/**
 * Whether a volume has a cache, and the steps by which it gets and loses one. Any thread may look;
 * one at a time changes it.
 */
final class Caching {
  private static final long TICK_NANOS = 100_000_000;

  private final OpenArray main;
  private final Driver driver;
  private final Clock clock;
  private volatile @Nullable OpenCache cache;

  /** Stays after a removal, for the requests that it still has. */
  private volatile @Nullable CachedVolume tier;

  private volatile @Nullable String whyMissing;

  private volatile Set<String> inTransit = Set.of();

  /** The loop's own. */
  private long tickedNanos;

  Caching(OpenArray main) {
    this.main = main;
    this.driver = main.environment().driver();
    this.clock = main.environment().clock();
    main.loop().add(this::step);
  }

  private int step() {
    if (cache != null && clock.nanoTime() - tickedNanos >= TICK_NANOS) {
      tickedNanos = clock.nanoTime();
      main.loop().defer(this::tick);
    }
    return 0;
  }

  /** Has the cache follow the settings. Without the lock. */
  void tick() {
    OpenCache now = cache;
    if (now != null) {
      now.tier().tick();
    }
    if (now != null && main.engine() != null) {
      now.passOnSettings();
    }
  }

  /** Those of a cache that is removed are in use until their labels are erased. */
  Set<String> drivesInUse() {
    Set<String> paths = new HashSet<>();
    OpenCache now = cache;
    if (now != null) {
      paths.addAll(now.volume().drivesInUse());
    }
    paths.addAll(inTransit);
    return paths;
  }

  @Nullable OpenCache cache() {
    return cache;
  }

  /** Where requests go; null for straight to the main array. */
  @Nullable CachedVolume tier() {
    CachedVolume now = tier;
    return now == null || now.isOut() ? null : now;
  }

  @Nullable CacheStatus status() {
    OpenCache now = cache;
    String why = whyMissing;
    if (now != null) {
      boolean isLessRedundant = now.array().tolerance() < main.tolerance();
      return CacheStatus.of(now.tier().figures(), main.engine() != null, isLessRedundant);
    }
    return why == null ? null : CacheStatus.missing(why);
  }

  private @Nullable CacheLink link() {
    synchronized (main.loop().lock()) {
      return main.labels().extensions().link();
    }
  }

  /** Before any client comes. Throws if the array cannot do without a cache that is not there. */
  void open(Opener.Findings findings, OpenMode mode) throws IOException {
    CacheLink link = link();
    String why = link == null ? null : tryToOpen(link, findings, mode);
    if (link == null || why == null) {
      return;
    }
    if (link.reliedOn() && mode != OpenMode.SALVAGE) {
      throw Opener.needsCache(main.log().stripes().spec(), why);
    }
    if (link.reliedOn()) {
      main.stale().doubtAll("the cache cannot be opened: " + why);
    }
    whyMissing = why;
    main.roster()
        .events()
        .trouble(
            link.reliedOn()
                ? "pages that only the cache had show older content: " + why
                : "the array goes without its cache, which had nothing of its own: " + why);
  }

  /** Returns why not, or null. Throws if a needed cache lacks only memory. */
  private @Nullable String tryToOpen(CacheLink link, Opener.Findings findings, OpenMode mode)
      throws SmallHeapException {
    if (findings.cacheDrives().isEmpty()) {
      return Opener.NO_CACHE_DRIVE;
    }
    Checkpoint checkpoint = findings.assembly().label().log().checkpoint();
    Long stamp =
        findings.recovery().lastSequence() == checkpoint.sequence() ? checkpoint.id() : null;
    try {
      take(OpenCache.open(main, link, findings.cacheDrives(), mode, stamp)).letClientsIn();
      return null;
    } catch (IOException e) {
      if (e instanceof SmallHeapException heap && link.reliedOn()) {
        throw heap;
      }
      return String.valueOf(e.getMessage());
    }
  }

  private CachedVolume take(OpenCache opened) {
    tier = opened.tier();
    cache = opened;
    return opened.tier();
  }

  /** Instead of {@link #open}: gives up a cache that cannot be opened, and what it held. */
  void abandon(Opener.Findings findings) throws IOException {
    CacheLink link = link();
    if (link == null) {
      throw new IOException("the array has no cache; serve it as it is");
    }
    if (tryToOpen(link, findings, OpenMode.READ_WRITE) == null) {
      throw new IOException(
          "the cache is there, so nothing need be lost; serve the array and use remove-cache");
    }
    main.relink(null);
  }

  /**
   * Makes a cache of the drives, whatever they held.
   *
   * @param clientRequests how many the volume has been given and has not answered
   */
  void add(List<Drive> drives, Geometry geometry, IntSupplier clientRequests) throws IOException {
    if (link() != null) {
      throw new IOException("the array has a cache already; remove that first, with remove-cache");
    }
    Label label;
    synchronized (main.loop().lock()) {
      if (main.drives().anyMatch(m -> drives.stream().anyMatch(d -> d.path().equals(m.path())))) {
        throw new IOException("a drive of the array cannot be its cache too; give another");
      }
      label = main.labels().current();
    }
    Label first = Blueprint.firstLabelOfCache(label, drives.size(), geometry, main.environment());
    OpenCache.requireHeap(first.spec().volumePages());
    ArrayCreator.initialise(first, drives, main.environment());
    CacheLink link = CacheLink.toCache(first.spec().id(), 0);
    try {
      CachedVolume added = take(OpenCache.open(main, link, drives, OpenMode.READ_WRITE, null));
      driver.await(main.loop().when(() -> added.requestCount() == clientRequests.getAsInt()));
      added.letClientsIn();
    } catch (IOException e) {
      whyMissing = link() == null ? null : String.valueOf(e.getMessage());
      throw e;
    }
    main.roster().events().news("a cache was added");
  }

  void drain() throws IOException {
    OpenCache now = cache;
    if (now != null) {
      now.tier().drain();
    } else if (link() == null) {
      throw new IOException("the array has no cache");
    }
  }

  /** Waits until the cache is drained, and lets go of it. */
  void remove(Engine engine, BooleanSupplier isClosing) throws IOException {
    drain();
    OpenCache leaving = cache;
    if (leaving != null) {
      CachedVolume its = leaving.tier();
      BooleanSupplier isDrained = () -> its.figures().isLeaving() && !its.figures().isReliedOn();
      engine.await(
          () ->
              isDrained.getAsBoolean()
                  || its.figures().failure() != null
                  || isClosing.getAsBoolean());
      if (!isDrained.getAsBoolean()) {
        throw new IOException(
            Objects.requireNonNullElse(its.figures().failure(), "the volume is closed"));
      }
      var _ = driver.await(Futures.of(its::retire));
    }
    main.relink(null);
    whyMissing = null;
    if (leaving != null) {
      inTransit = leaving.volume().drivesInUse();
      cache = null;
      leaving.volume().shutQuietly();
      leaving.erase();
      inTransit = Set.of();
    }
    main.roster().events().news("the cache was removed");
  }

  /** From now on a cache drive that hangs is given up at its deadline. */
  void beginClosing() {
    OpenCache now = cache;
    if (now != null) {
      now.array().loop().post(now.array().watchdog()::close);
    }
  }

  /** With no request in flight: stops the tier, the main array's engine, and the cache. */
  void windDown(@Nullable Engine engine) throws IOException {
    OpenCache now = cache;
    if (now == null) {
      if (engine != null) {
        engine.windDown();
      }
      return;
    }
    // No finally: after an Error, requests to the cache may still be under way.
    try {
      stopInFrontOf(engine, now.tier());
    } catch (IOException | RuntimeException e) {
      now.volume().shutQuietly();
      throw e;
    }
    now.volume().shutQuietly();
  }

  private void stopInFrontOf(@Nullable Engine engine, CachedVolume its) throws IOException {
    Optional<IOException> failure = driver.await(Futures.of(its::stop));
    if (engine != null) {
      engine.windDown();
    }
    if (failure.isPresent()) {
      throw new IOException(failure.get().getMessage(), failure.get());
    }
    if (engine != null) {
      long stamp;
      synchronized (main.loop().lock()) {
        stamp = main.log().state().checkpoint().id();
      }
      var _ = driver.await(Futures.of(done -> its.seal(stamp, done)));
    }
  }
}
