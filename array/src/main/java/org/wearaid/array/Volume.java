package org.wearaid.array;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Driver;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.log.Log;
import org.wearaid.array.member.Member;
import org.wearaid.array.member.WriteCounter;
import org.wearaid.array.member.WriteCounter.Cause;
import org.wearaid.array.request.Change;
import org.wearaid.array.request.ExtentLister;
import org.wearaid.array.request.Reader;
import org.wearaid.array.tier.CachedVolume;
import org.wearaid.block.BlockDevice;
import org.wearaid.block.Completion;
import org.wearaid.block.ExtentSink;
import org.wearaid.model.wear.WearGauge;

/**
 * An open array, as a block device. Safe for all threads.
 *
 * <p>It takes any offset and length. Changes take effect in the order in which they were started. A
 * discarded range reads as zeroes. A read gives verified bytes or fails.
 */
public final class Volume implements BlockDevice {
  private final OpenArray array;
  private final Loop loop;
  private final @Nullable Engine engine;
  private final Driver driver;
  private final Reader reader;
  private final ExtentLister extents;
  private final long sizeBytes;
  private final Caching caching;
  private final boolean isCache;
  private final AtomicInteger inFlight = new AtomicInteger();
  private final AtomicBoolean closed = new AtomicBoolean();

  Volume(OpenArray array) {
    this(array, false);
  }

  private Volume(OpenArray array, boolean isCache) {
    Log log = array.log();
    this.isCache = isCache;
    this.caching = new Caching(array);
    this.array = array;
    this.loop = log.stripes().loop();
    this.engine = array.engine();
    this.driver = array.environment().driver();
    this.reader = new Reader(log);
    this.extents = new ExtentLister(log);
    this.sizeBytes = log.stripes().spec().sizeBytes();
  }

  static Volume ofCache(OpenArray array) {
    return new Volume(array, true);
  }

  Caching caching() {
    return caching;
  }

  /**
   * Opens the array that most of the drives belong to, given in any order, and recovers it if it
   * was not closed. Drives that have no place in it are never written.
   *
   * @throws IOException if it cannot be served, with the cause and the remedy in one line
   */
  public static Volume open(List<Drive> drives, OpenMode mode) throws IOException {
    return open(drives, mode, WearGauge.NONE);
  }

  /** The same, for drives that can tell their wear. */
  public static Volume open(List<Drive> drives, OpenMode mode, WearGauge gauge) throws IOException {
    return open(drives, mode, gauge, 0);
  }

  /**
   * The same, with a bound on the memory of the map. That of a cache has the same bound again.
   *
   * @param mapCacheBytes 0 for a quarter of the machine's memory
   */
  public static Volume open(List<Drive> drives, OpenMode mode, WearGauge gauge, long mapCacheBytes)
      throws IOException {
    if (mapCacheBytes < 0) {
      throw new IllegalArgumentException("the map's memory cannot be negative");
    }
    return new Opener(mode, Environment.system().with(gauge).withMapCache(mapCacheBytes))
        .open(drives);
  }

  /**
   * Lets a stopped array go on without a cache that cannot be opened. Pages that only the cache had
   * go back to older content.
   */
  public static void abandonCache(List<Drive> drives) throws IOException {
    new Opener(OpenMode.READ_WRITE, Environment.system()).abandonCache(drives);
  }

  /**
   * Lets a stopped array be served again whose metadata is beyond repair. What a {@link
   * OpenMode#SALVAGE salvage} shows becomes its content, for good.
   */
  public static RepairReport repair(List<Drive> drives) throws IOException {
    return Opener.repair(drives, Environment.system());
  }

  /** Never waits for a drive. */
  public StaleReport stale() {
    return StaleReport.of(array.stale());
  }

  /** Never waits for a drive. */
  public ArrayStatus status() {
    ArrayStatus own;
    synchronized (loop.lock()) {
      own = StatusReport.of(array);
    }
    OpenCache cache = caching.cache();
    return cache == null ? own : StatusReport.with(own, cache);
  }

  /** Null if the array has no cache. Never waits for a drive. */
  public @Nullable CacheStatus cache() {
    return caching.status();
  }

  /**
   * The array that the cache's drives form, for their status and their repair; null if no cache is
   * open. It takes no requests, follows this volume's settings, and is closed with it.
   */
  public @Nullable Volume cacheArray() {
    OpenCache cache = caching.cache();
    return cache == null ? null : cache.volume();
  }

  /** Never waits for a drive. */
  public Upkeep upkeep() {
    synchronized (loop.lock()) {
      return UpkeepReport.of(array);
    }
  }

  /** Never waits for a drive. */
  public WearReport wear() {
    synchronized (loop.lock()) {
      return WearSurvey.of(array);
    }
  }

  /** Never waits for a drive. */
  public UsageReport usage() {
    synchronized (loop.lock()) {
      return WearSurvey.usage(array);
    }
  }

  /** Never waits for a drive. */
  public RetentionReport retention() {
    synchronized (loop.lock()) {
      return UpkeepReport.retention(array);
    }
  }

  /** Never waits for a drive. */
  public MapReport map() {
    synchronized (loop.lock()) {
      return MapReport.of(array.log());
    }
  }

  /** Waits for nothing, not even the lock. */
  public Traffic traffic() {
    WriteCounter writes = array.roster().writes();
    return new Traffic(
        writes.bytes(Cause.USER),
        writes.bytes(Cause.PARITY),
        writes.bytes(Cause.CLEANING),
        writes.bytes(Cause.METADATA),
        writes.bytes(Cause.REPAIR),
        writes.bytes(Cause.VERTICAL_PARITY),
        writes.bytes(Cause.DUMMY));
  }

  /** The paths of the drives that it may still use. Any other that it was given may be closed. */
  public Set<String> drivesInUse() {
    Set<String> paths = new HashSet<>(caching.drivesInUse());
    synchronized (loop.lock()) {
      array.drives().map(Member::path).filter(Objects::nonNull).forEach(paths::add);
    }
    return paths;
  }

  /** Changes the settings, durably. Like the orders below, it waits for the members. */
  public void configure(UnaryOperator<Settings> change) throws IOException {
    order(orders -> orders.configure(change));
    caching.tick();
  }

  /**
   * Starts a scrub, of the cache too. One that is under way goes on until it has come full circle.
   */
  public void scrub() throws IOException {
    orderBothTiers(Orders::scrub);
  }

  public void cancelScrub() throws IOException {
    orderBothTiers(Orders::cancelScrub);
  }

  private void orderBothTiers(Order order) throws IOException {
    order(order);
    Volume cache = cacheArray();
    if (cache != null && cache.status().problem() == null) {
      cache.order(order);
    }
  }

  /**
   * Starts to rebuild a slot onto a drive. Its present member serves until that is complete, and
   * then loses its label. The slot's own earlier member gets only what it missed.
   *
   * @param force whether to overwrite a drive that belongs elsewhere, and to rebuild in full
   */
  public void replace(int slot, Drive drive, boolean force) throws IOException {
    order(orders -> orders.intake().replace(slot, drive, force));
  }

  /** Labels a drive as a spare, onto which the next lost slot is rebuilt. */
  public void addSpare(Drive drive, boolean force) throws IOException {
    order(orders -> orders.intake().addSpare(drive, force));
  }

  /**
   * Takes a drive as an opening would have, by its label. Otherwise it writes nothing to it. While
   * pages are lost, a former member is read for them.
   */
  public void readmit(Drive drive) throws IOException {
    order(orders -> orders.intake().readmit(drive));
  }

  /** Takes a member out of service until it is replaced, if the level can spare it. */
  public void fail(int slot) throws IOException {
    orderAtOnce(orders -> orders.fail(slot));
  }

  /**
   * Drops an active member that is known to be gone, if the level can spare it. It may come back.
   */
  public void drop(String path, String why) throws IOException {
    orderAtOnce(orders -> orders.drop(path, why));
  }

  /** Lets go of a failed member, a spare, or a drive that is being rebuilt. */
  public void release(String path) throws IOException {
    order(orders -> orders.release(path));
  }

  /**
   * Makes a cache of one drive or of mirrored pairs, whatever they held, while clients go on.
   *
   * @throws IllegalArgumentException if the drives are of another number
   */
  public void addCache(List<Drive> drives) throws IOException {
    addCache(drives, ArrayCreator.geometryFor(drives));
  }

  void addCache(List<Drive> drives, Geometry geometry) throws IOException {
    // This order is in flight itself.
    order(_ -> caching.add(drives, geometry, () -> inFlight.get() - 1));
  }

  /** Starts to write back all that the cache holds. It is bypassed until the next opening. */
  public void drainCache() throws IOException {
    orderAtOnce(_ -> caching.drain());
  }

  /** Drains the cache, waits for that, and then erases its drives' labels and lets go of them. */
  public void removeCache() throws IOException {
    order(orders -> caching.remove(orders.engine(), closed::get));
  }

  private interface Order {
    void give(Orders orders) throws IOException;
  }

  private synchronized void order(Order order) throws IOException {
    orderAtOnce(order);
  }

  /** Ahead of any other, which may be waiting for the very member. Closing waits for it. */
  private void orderAtOnce(Order order) throws IOException {
    if (engine == null) {
      throw new IOException("the volume is read-only; serve it for writing first");
    }
    Completion counted = count(_ -> {});
    if (counted == null) {
      throw new IOException("the volume is closed");
    }
    try {
      order.give(new Orders(array, engine));
    } finally {
      counted.complete(null);
    }
  }

  @Override
  public long sizeBytes() {
    return sizeBytes;
  }

  @Override
  public int alignmentBytes() {
    return 1;
  }

  @Override
  public boolean isReadOnly() {
    return engine == null;
  }

  @Override
  public void read(long offsetBytes, MemorySegment target, Completion done) {
    Completion counted = admit(offsetBytes, target.byteSize(), done);
    CachedVolume tier = caching.tier();
    if (counted != null && tier != null) {
      tier.read(offsetBytes, target, counted);
    } else if (counted != null) {
      reader.read(offsetBytes, target, counted);
    }
  }

  @Override
  public void write(long offsetBytes, MemorySegment source, Completion done) {
    Completion counted = admitChange(offsetBytes, source.byteSize(), done);
    CachedVolume tier = caching.tier();
    if (counted != null && tier != null) {
      tier.write(offsetBytes, source, counted);
    } else if (counted != null && engine != null) {
      engine.changes().submit(Change.write(offsetBytes, source, counted));
    }
  }

  @Override
  public void discard(long offsetBytes, long lengthBytes, Completion done) {
    writeZeroes(offsetBytes, lengthBytes, true, done);
  }

  @Override
  public void writeZeroes(long offsetBytes, long lengthBytes, boolean mayUnmap, Completion done) {
    Completion counted = admitChange(offsetBytes, lengthBytes, done);
    CachedVolume tier = caching.tier();
    if (counted != null && tier != null) {
      tier.zero(offsetBytes, lengthBytes, mayUnmap, counted);
    } else if (counted != null && engine != null) {
      engine.changes().submit(Change.zero(offsetBytes, lengthBytes, mayUnmap, counted));
    }
  }

  @Override
  public void flush(Completion done) {
    Completion counted = count(done);
    CachedVolume tier = caching.tier();
    if (counted != null && tier != null) {
      tier.flush(counted);
    } else if (counted != null && engine != null) {
      engine.flush(counted);
    } else if (counted != null) {
      counted.complete(null);
    }
  }

  @Override
  public void extents(long offsetBytes, long lengthBytes, ExtentSink sink, Completion done) {
    Completion counted = admit(offsetBytes, lengthBytes, done);
    if (counted != null) {
      extents.prepare(
          offsetBytes,
          lengthBytes,
          counted,
          ended -> {
            CachedVolume tier = caching.tier();
            if (tier != null) {
              tier.extents(offsetBytes, lengthBytes, sink, ended);
            } else {
              extents.list(offsetBytes, lengthBytes, sink, ended);
            }
          });
    }
  }

  private @Nullable Completion admitChange(long offsetBytes, long lengthBytes, Completion done) {
    if (engine == null) {
      done.complete(new IOException("the volume is read-only"));
      return null;
    }
    return admit(offsetBytes, lengthBytes, done);
  }

  /** The completion to carry on with, or null if the request has been answered. */
  private @Nullable Completion admit(long offsetBytes, long lengthBytes, Completion done) {
    if (isCache) {
      done.complete(new IOException("a cache takes no requests of its own"));
      return null;
    }
    if (offsetBytes < 0 || lengthBytes < 0 || lengthBytes > sizeBytes - offsetBytes) {
      done.complete(
          new IOException(
              "%d bytes at offset %d lie outside the volume".formatted(lengthBytes, offsetBytes)));
      return null;
    }
    if (lengthBytes == 0) {
      done.complete(null);
      return null;
    }
    return count(done);
  }

  private @Nullable Completion count(Completion done) {
    inFlight.incrementAndGet();
    if (engine != null) {
      engine.repairs().throttle().clientCalled();
    }
    Completion counted =
        failure -> {
          if (inFlight.decrementAndGet() == 0 && closed.get()) {
            loop.wake();
          }
          done.complete(failure);
        };
    if (closed.get()) {
      counted.complete(new IOException("the volume is closed"));
      return null;
    }
    return counted;
  }

  /**
   * Lets the requests in flight finish, makes all changes durable, and marks the array as cleanly
   * stopped. The drives stay open.
   *
   * @throws IOException if changes since the last flush may not be durable
   */
  @Override
  public void close() throws IOException {
    if (!isCache) {
      shut();
    }
  }

  /** Where nothing depends on the outcome. */
  void shutQuietly() {
    try {
      shut();
    } catch (IOException e) {
      array.roster().events().trouble("not stopped cleanly: " + e.getMessage());
    }
  }

  private void shut() throws IOException {
    if (closed.getAndSet(true)) {
      return;
    }
    try {
      loop.post(array.watchdog()::close);
      caching.beginClosing();
      loop.post(array.wear()::stop);
      loop.post(array.census()::stop);
      driver.await(
          loop.when(
              () ->
                  inFlight.get() == 0
                      && (array.census().isIdle() || array.roster().failure() != null)));
      caching.windDown(engine);
    } finally {
      driver.stop();
    }
  }
}
