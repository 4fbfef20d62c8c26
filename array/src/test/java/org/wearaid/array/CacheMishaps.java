package org.wearaid.array;

import static org.wearaid.array.PowerCutRun.require;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.wearaid.array.PowerCutRun.Event;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.tier.admit.AdmitPolicy;
import org.wearaid.array.tier.admit.Thresholds;
import org.wearaid.erasure.Level;
import org.wearaid.model.tier.CacheMode;

/**
 * The caches of a {@link PowerCutRun}: they are added, set up anew, harmed, repaired and removed.
 *
 * <p>A mirrored cache loses one drive at a time, and one that nothing relies on loses all. Any
 * subset of its drives may be offered at a start, which must then be right or refused.
 */
final class CacheMishaps {
  private final Rig rig;
  private final SplittableRandom random;
  private final Consumer<Event> count;
  private final Geometry geometry;
  private final List<Drive> listed = new ArrayList<>();
  private final List<Drive> formers = new ArrayList<>();
  private final Set<Drive> corrupt = new HashSet<>();

  /** Whether a drive has been harmed, and the cache has yet to be whole without that harm. */
  private boolean isWounded;

  /** Whether more has been harmed than the cache can bear, so that it must not be relied on. */
  private boolean isRuined;

  /** A start for reading leaves the tokens as they are, and so cannot rule out a drive. */
  private boolean wasReadOnly;

  CacheMishaps(Rig rig, Consumer<Event> count) {
    this.rig = rig;
    this.random = rig.world.random;
    this.count = count;
    this.geometry = new Geometry(24, random.nextInt(15, 24), 32, random.nextInt(4, 11));
  }

  private static SimulatedDrive medium(Drive drive) {
    return (SimulatedDrive) drive.device();
  }

  private Drive blank() {
    Drive drive = rig.addCacheDrive(geometry);
    medium(drive).discard = List.of(SimulatedDrive.Discard.values()).get(random.nextInt(3));
    medium(drive).inline = random.nextInt(8) == 0;
    listed.add(drive);
    return drive;
  }

  private Drive anyOf(List<Drive> drives) {
    return drives.get(random.nextInt(drives.size()));
  }

  void open(Supplier<List<Drive>> members, OpenMode mode) throws IOException {
    rig.cacheDrives.forEach(SimulatedDrive::revive);
    boolean mayLeaveOut = !wasReadOnly && mode == OpenMode.READ_WRITE && corrupt.isEmpty();
    if (mayLeaveOut && listed.size() > 1 && random.nextInt(6) == 0 && openPart(members.get())) {
      return;
    }
    wasReadOnly = true;
    rig.open(all(members.get(), listed), mode);
    wasReadOnly = mode != OpenMode.READ_WRITE;
    Volume cache = rig.volume.cacheArray();
    isWounded |= cache != null && cache.status().state() != ArrayStatus.State.HEALTHY;
    if (cache != null && rig.volume.cache().cachedBytes() > rig.volume.cache().dirtyBytes()) {
      count.accept(Event.CACHE_STARTED_WARM);
    }
  }

  /** Without a cut, since to start two halves by turns is more than a mirror can bear. */
  private boolean openPart(List<Drive> members) throws IOException {
    List<Drive> part = new ArrayList<>(listed);
    part.remove(anyOf(part));
    rig.world.cutAfter(Long.MAX_VALUE);
    try {
      rig.open(all(members, part), OpenMode.READ_WRITE);
    } catch (IOException e) {
      require(e.getMessage().contains("abandon-cache"), e);
      count.accept(Event.STALE_CACHE_REFUSED);
      rig.kill();
      return false;
    }
    listed.retainAll(part);
    isWounded = true;
    count.accept(Event.CACHE_DRIVE_REMOVED);
    return true;
  }

  private List<Drive> all(List<Drive> members, List<Drive> cache) {
    List<Drive> drives = new ArrayList<>(members);
    drives.addAll(cache);
    drives.addAll(formers);
    Collections.shuffle(drives, random);
    return drives;
  }

  /** The members, and now and then the drives of a cache that is whole, with them or alone. */
  List<SimulatedDrive> drivesForOutage() {
    Volume cache = rig.volume.cacheArray();
    if (cache == null
        || isWounded
        || isRuined
        || random.nextBoolean()
        || listed.stream().anyMatch(drive -> medium(drive).full)) {
      return rig.drives;
    }
    // The cache may drop one of them.
    isWounded = true;
    count.accept(Event.CACHE_IN_OUTAGE);
    return Stream.concat(
            listed.stream().map(CacheMishaps::medium),
            random.nextBoolean() ? rig.drives.stream() : Stream.empty())
        .toList();
  }

  /** Until every dirty page has been tried again. */
  void outlastOutage() {
    Volume cache = rig.volume.cacheArray();
    if (cache != null && isWounded && !isRuined) {
      rig.world.runUntil(() -> cache.status().state() != ArrayStatus.State.FAILED);
      rig.world.runFor(2500);
    }
  }

  /** Does one thing to the cache. An order may be refused, as when the members are full. */
  void strike() {
    try {
      CacheStatus status = rig.volume.cache();
      int dice = random.nextInt(24);
      if (status == null) {
        add();
      } else if (dice == 0
          || status.state() == CacheStatus.State.MISSING
          || (isRuined && dice < 6)) {
        rig.volume.removeCache();
        count.accept(Event.CACHE_REMOVED);
      } else if (dice < 8) {
        configure();
      } else if (dice < 14) {
        harm(status);
      } else if (dice == 14) {
        medium(anyOf(listed)).full = true;
        count.accept(Event.CACHE_OUT_OF_SPACE);
      } else if (!isRuined && status.problem() == null) {
        mend(rig.volume.cacheArray());
      }
    } catch (IOException e) {
      require(!String.valueOf(e.getMessage()).contains("internal fault"), e);
    }
  }

  void add() throws IOException {
    formers.clear();
    formers.addAll(listed);
    listed.clear();
    corrupt.clear();
    isWounded = false;
    isRuined = false;
    int driveCount = new int[] {1, 2, 2, 2, 4}[random.nextInt(5)];
    rig.volume.addCache(Stream.generate(this::blank).limit(driveCount).toList(), geometry);
    count.accept(Event.CACHE_ADDED);
  }

  private void configure() throws IOException {
    AdmitPolicy policy = List.of(AdmitPolicy.values()).get(random.nextInt(5));
    double threshold =
        policy == AdmitPolicy.SIZE ? 16_384 : policy == AdmitPolicy.HOTNESS ? 1 : 0.5;
    Thresholds fixed = random.nextBoolean() ? null : Thresholds.both(threshold);
    CacheMode mode = List.of(CacheMode.values()).get(random.nextInt(3));
    rig.volume.configure(
        settings ->
            settings
                .withCacheAdmit(policy, fixed)
                .withCacheMode(isRuined ? settings.cacheMode() : mode));
  }

  private void harm(CacheStatus status) throws IOException {
    ArrayStatus cache = rig.volume.cacheArray().status();
    CacheMode mode = rig.volume.upkeep().settings().cacheMode();
    boolean isExpendable =
        status.state() == CacheStatus.State.WRITE_THROUGH
            && (mode == CacheMode.WRITE_THROUGH
                || (mode == CacheMode.AUTO && cache.level() == Level.STRIPE));
    if (isExpendable && isSettled() && random.nextBoolean()) {
      isRuined = true;
      listed.forEach(drive -> harm(drive, 20_000));
      count.accept(Event.CACHE_LOST);
    } else if (!isWounded && !isRuined && cache.failuresTolerated() > 0) {
      isWounded = true;
      count.accept(status.dirtyBytes() > 0 ? Event.DIRTY_CACHE_HARMED : Event.CACHE_HARMED);
      if (random.nextInt(6) == 0) {
        rig.volume.cacheArray().fail(random.nextInt(2));
      } else {
        harm(anyOf(listed), 5000);
      }
    }
  }

  /** Whether the mode that the array shows is the one that it would start with. */
  private boolean isSettled() throws IOException {
    rig.volume.configure(UnaryOperator.identity());
    return rig.volume.cache().state() == CacheStatus.State.WRITE_THROUGH;
  }

  private void harm(Drive drive, int longestHangMillis) {
    SimulatedDrive medium = medium(drive);
    switch (random.nextInt(3)) {
      case 0 -> medium.dieAfter(random.nextInt(4));
      case 1 -> medium.hang(random.nextInt(100, longestHangMillis));
      default -> {
        int pageCount = medium.store.pageCount();
        int length = new int[] {8, 100, pageCount}[random.nextInt(3)];
        medium.spoil(random.nextInt(pageCount - length + 1), length, random.nextInt(3) == 0);
        corrupt.add(drive);
      }
    }
  }

  private void mend(Volume cache) throws IOException {
    if (!cache.upkeep().rebuilds().isEmpty()) {
      return;
    }
    for (ArrayStatus.Member member : cache.status().members()) {
      boolean isCorrupt = corrupt.stream().anyMatch(drive -> drive.path().equals(member.path()));
      if (member.state() != ArrayStatus.MemberState.ACTIVE || isCorrupt) {
        cache.replace(member.slot(), blank(), false);
        return;
      }
    }
    if (isWounded && listed.stream().noneMatch(drive -> medium(drive).isAiling())) {
      count.accept(Event.CACHE_MENDED);
      isWounded = false;
    }
    listed.removeIf(
        drive -> cache.status().members().stream().noneMatch(m -> drive.path().equals(m.path())));
    corrupt.retainAll(listed);
  }

  /** What a cut finds the cache doing. */
  Set<Event> interrupted() {
    CacheStatus status = rig.volume.cache();
    Set<Event> events = EnumSet.noneOf(Event.class);
    if (status != null && status.dirtyBytes() > 0) {
      events.add(
          status.state() == CacheStatus.State.DRAINING
              ? Event.IN_DRAINING
              : Event.WITH_DIRTY_PAGES);
    }
    if (status != null && status.writtenBackBytes() > 0) {
      events.add(Event.AFTER_WRITE_BACK);
    }
    if (status != null && status.readHitBytes() > 0) {
      events.add(Event.AFTER_CACHE_HITS);
    }
    return events;
  }
}
