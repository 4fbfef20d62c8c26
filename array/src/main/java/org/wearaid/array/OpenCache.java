package org.wearaid.array;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.format.CacheLink;
import org.wearaid.array.format.Extensions;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.Label;
import org.wearaid.array.member.LabelCopies;
import org.wearaid.array.member.Member;
import org.wearaid.array.tier.CachedVolume;

/**
 * An array's cache: the second array, and the tier that keeps pages in it.
 *
 * @param volume the second array, which takes orders but no requests
 */
record OpenCache(OpenArray main, OpenArray array, Volume volume, CachedVolume tier) {
  /** The share of the heap that a cache may take. */
  private static final double HEAP_SHARE = 0.6;

  /**
   * Opens a cache, and binds it to this opening of the main array. Its tier holds requests back.
   *
   * @param stamp the id of the main array's checkpoint; null if it has changed since
   */
  static OpenCache open(
      OpenArray main, CacheLink link, List<Drive> drives, OpenMode mode, @Nullable Long stamp)
      throws IOException {
    OpenArray array =
        new Opener(mode, main.environment().fork())
            .openCache(drives, label -> requireFit(main, link, label, mode));
    Volume volume = Volume.ofCache(array);
    try {
      boolean writes = mode == OpenMode.READ_WRITE;
      CacheLink bound = writes ? bind(main, array, link) : link;
      CachedVolume tier =
          new CachedVolume(main.layer(), array.layer(), bound, main.environment(), writes);
      tier.load(main.environment(), stamp, mode == OpenMode.SALVAGE);
      if (link.reliedOn()) {
        array.stale().causes().forEach(cause -> main.doubtAll("in the cache, " + cause));
      }
      return new OpenCache(main, array, volume, tier);
    } catch (IOException | RuntimeException e) {
      volume.shutQuietly();
      throw e;
    }
  }

  private static void requireFit(OpenArray main, CacheLink link, Label cache, OpenMode mode)
      throws IOException {
    if (mode != OpenMode.SALVAGE) {
      requireUpToDate(link, cache);
    } else if (link.reliedOn() && !link.isUpToDate(cache)) {
      main.doubtAll(Opener.OUT_OF_STEP);
    }
    requireHeap(cache.spec().volumePages());
  }

  /** Also if these members do not rely on it: it may hold the dirty pages of newer ones. */
  static void requireUpToDate(CacheLink link, Label cache) throws IOException {
    if (!link.isUpToDate(cache)) {
      throw new IOException(Opener.OUT_OF_STEP);
    }
  }

  static void requireHeap(long cachePages) throws IOException {
    long neededBytes = (long) (CachedVolume.heapBytes(cachePages) / HEAP_SHARE);
    if (neededBytes > Runtime.getRuntime().maxMemory()) {
      throw new SmallHeapException(neededBytes);
    }
  }

  private static CacheLink bind(OpenArray main, OpenArray cache, CacheLink link)
      throws IOException {
    long token = main.environment().random().nextLong();
    CacheLink its = Objects.requireNonNull(cache.layer().link());
    cache.relink(its.withTokens(token, link.token()));
    CacheLink bound = CacheLink.toCache(link.partner(), token).relying(link.reliedOn(), 0);
    main.relink(bound);
    cache.relink(its.withTokens(token, token));
    return bound;
  }

  /** Gives the cache's array the main one's settings. From any thread, without a lock. */
  void passOnSettings() {
    Settings wanted;
    synchronized (main.loop().lock()) {
      wanted = new Settings(main.labels().extensions()).forCache();
    }
    synchronized (array.loop().lock()) {
      Extensions stored = array.labels().extensions();
      if (!new Settings(stored).equals(wanted)) {
        array.watchdog().tune(wanted.tuning);
        var _ = array.labels().record(wanted.storedIn(stored));
      }
    }
  }

  /** Durably removes the labels, so that the drives are free. After the volume is shut. */
  void erase() {
    Environment environment = main.environment();
    Geometry geometry = array.log().stripes().geometry();
    for (Member member : array.roster().writable()) {
      // The cache's own watchdog has ended.
      main.loop().post(() -> main.watchdog().watch(member.device()));
      var erased = LabelCopies.erase(member.device(), geometry, environment.buffers());
      var _ = environment.driver().await(erased);
      main.loop().post(() -> main.watchdog().letGo(member.device()));
    }
  }
}
