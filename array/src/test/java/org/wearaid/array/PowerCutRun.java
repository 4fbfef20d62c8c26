package org.wearaid.array;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.Label;
import org.wearaid.array.format.Layout;
import org.wearaid.array.format.StreamKind;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.member.LabelCopies;
import org.wearaid.erasure.Level;

/**
 * The life of one array, drawn from a seed: it is opened, checked, used and cut off, over and over.
 *
 * <p>Its members meet {@link Mishaps}, but never more at once than the level tolerates. So every
 * opening must succeed, no read may fail, and no sound member may ever return a wrong page. Beyond
 * that go outages, in which {@link FailingRequests} may reach the client, and {@link RowDamage},
 * which may cost the pages of its row. Three seeds in four have {@link Ageing} too, and one in
 * three has {@link CacheMishaps}.
 */
final class PowerCutRun {
  static final int CUTS = 50;

  private static final int LONGEST_ERA_STEPS = 600;

  /** One opening in so many is followed by an attempt at damage beyond the level. */
  private static final int FAULTS = 12;

  /** What a cut interrupted, or what else happened, for counting. */
  enum Event {
    POWER_CUT,
    DAEMON_KILLED,
    CLEAN_STOP,
    IN_RECOVERY,
    IN_CLEANING,
    IN_CHECKPOINT,
    IN_LABELS,
    IN_STOPPING,
    WITH_JOURNAL,
    AFTER_PAGING,
    IN_REBUILD,
    IN_SCRUB,
    IN_VERTICAL_PARITY,
    AFTER_DUMMY_WRITES,
    AFTER_REFRESH,
    MEMBER_REMOVED,
    MEMBER_DIED,
    MEMBER_HUNG,
    MEMBER_CRAWLED,
    MEMBER_CORRUPTED,
    MEMBER_FAILED_BY_ORDER,
    MEMBER_RETURNED,
    MEMBER_READMITTED,
    MEMBER_REPLACED,
    MEMBER_SCRUBBED_CLEAN,
    SPARE_USED,
    REBUILD_CALLED_OFF,
    READS_FAILED,
    CHANGES_FAILED,
    IN_OUTAGE,
    OUTAGE_OUTLIVED,
    DIED_IN_OUTAGE,
    OPENING_IN_OUTAGE,
    ROW_DAMAGED,
    OUT_OF_SPACE,
    WITH_DIRTY_PAGES,
    IN_DRAINING,
    AFTER_WRITE_BACK,
    AFTER_CACHE_HITS,
    CACHE_STARTED_WARM,
    CACHE_ADDED,
    CACHE_REMOVED,
    CACHE_HARMED,
    DIRTY_CACHE_HARMED,
    CACHE_MENDED,
    CACHE_LOST,
    CACHE_IN_OUTAGE,
    CACHE_DRIVE_REMOVED,
    STALE_CACHE_REFUSED,
    CACHE_OUT_OF_SPACE
  }

  /** A kind of flush that the drives acknowledge and do not do, as if the engine left it out. */
  enum MissingFlush {
    NONE,
    OF_COMMITS,
    OF_LABELS,
    IN_RECOVERY
  }

  private final World world;
  private final SplittableRandom random;
  private final Consumer<Event> count;
  private final Rig rig;
  private final SectorModel model;
  private final byte[] wholeVolume;
  private Event stage;
  private Workload workload;

  private final Mishaps mishaps;
  private final Ageing ageing;
  private final CacheMishaps caches;

  PowerCutRun(long seed, MissingFlush missing, Consumer<Event> count) throws IOException {
    this.world = new World(seed);
    this.random = world.random;
    this.count = count;
    Level level = List.of(Level.values()).get(Math.floorMod(seed, Level.values().length));
    // Small arrays are quick and always under pressure; only larger ones have several map pages.
    int columnPages = random.nextInt(8) == 0 ? random.nextInt(20, 33) : random.nextInt(13, 17);
    int memberCount = memberCount(level, random);
    if (Layout.of(level, memberCount).code().dataColumns() == 1) {
      columnPages += 8;
    }
    boolean ages = seed % 4 != 1;
    int segments = random.nextInt(20, 27) * (seed % 13 == 3 ? 4 : 1);
    Geometry geometry = new Geometry(columnPages, segments, ages ? 40 : 32, random.nextInt(4, 11));
    this.rig = new Rig(world, level, memberCount, geometry);
    rig.settings = Settings.DEFAULT.withMemberTimeout(Duration.ofSeconds(2));
    this.ageing = ages ? new Ageing(rig) : null;
    createWithLittleReserve();
    this.mishaps =
        new Mishaps(
            rig,
            count,
            drive -> {
              drive.skipsFlush = () -> missing == kindOfFlush(drive);
            });
    this.caches = Math.floorMod(seed, 3) == 1 ? new CacheMishaps(rig, count) : null;
    this.model = new SectorModel(rig.created.sizeBytes());
    this.wholeVolume = new byte[(int) rig.created.sizeBytes()];
  }

  static int memberCount(Level level, SplittableRandom random) {
    return switch (level) {
      case STRIPE -> random.nextInt(1, 5);
      case MIRROR -> 2 * random.nextInt(1, 4);
      case RAID5 -> random.nextInt(3, 6);
      case RAID6 -> random.nextInt(4, 8);
      case PMDS -> random.nextInt(4, 7);
    };
  }

  /** Half of the arrays get the least reserve that creation accepts. */
  private void createWithLittleReserve() throws IOException {
    for (int percent = random.nextBoolean() ? 50 : 75; rig.created == null; percent++) {
      try {
        rig.create(percent / 100.0);
      } catch (IllegalArgumentException tooLittle) {
        if (percent > 97) {
          throw tooLittle;
        }
      }
    }
  }

  private MissingFlush kindOfFlush(SimulatedDrive drive) {
    if (drive.store.unflushed().stream().anyMatch(write -> isLabel(drive, write.page()))) {
      return MissingFlush.OF_LABELS;
    }
    return stage == Event.IN_RECOVERY ? MissingFlush.IN_RECOVERY : MissingFlush.OF_COMMITS;
  }

  private boolean isLabel(SimulatedDrive drive, long page) {
    return page * Rig.PAGE < Geometry.LABEL_AREA_BYTES
        || page * Rig.PAGE >= LabelCopies.offsetBytes(drive, 2);
  }

  private boolean isVerticalReserve(long page) {
    Geometry geometry = rig.geometry;
    return (page - geometry.logOffsetPages()) % geometry.columnPages()
        >= geometry.vertical().reserveRow();
  }

  void run() throws IOException {
    rig.open();
    int change = model.startWrite(0, wholeVolume);
    rig.write(0, wholeVolume);
    model.acknowledge(change, 0, model.sectorCount());
    if (caches != null) {
      caches.add();
    }
    rig.kill();
    for (int cuts = 0; cuts < CUTS; ) {
      try {
        era();
        count.accept(Event.CLEAN_STOP);
      } catch (World.Cut cut) {
        cuts += cut() ? 1 : 0;
      }
    }
    open(mishaps::allDrives, OpenMode.READ_WRITE);
    endAnyOutage();
    mishaps.end();
    openAndCheck(OpenMode.READ_ONLY);
  }

  private void era() throws IOException {
    world.shuffleSchedule();
    world.shuffleMapCache();
    workload = null;
    world.cutAfter(random.nextInt(3) == 0 ? random.nextInt(1, 400) : Long.MAX_VALUE);
    OpenMode mode =
        random.nextInt(16) == 0 && !mishaps.isInOutage() ? OpenMode.READ_ONLY : OpenMode.READ_WRITE;
    openAndCheck(mode);
    if (mode == OpenMode.READ_ONLY) {
      throw new World.Cut();
    }
    if (caches == null && random.nextInt(FAULTS) == 0) {
      damageARow();
    }
    if (caches == null && random.nextInt(2 * FAULTS) == 0) {
      openInOutage();
    }
    world.cutAfter((long) Math.pow(LONGEST_ERA_STEPS, Math.sqrt(random.nextDouble())));
    workload = new Workload(rig, model);
    while (random.nextInt(500) != 0) {
      workload.step();
      sometimesInterfere();
    }
    mishaps.makeRoom();
    workload.drain();
    mishaps.makeRoomAndAwaitIt();
    stage = Event.IN_STOPPING;
    world.cutAfter(random.nextInt(150));
    Runnable flushed = model.startFlush();
    mishaps.observe();
    rig.close();
    require(
        caches != null || !mishaps.noneIsAiling() || world.buffers.lentBytes() == 0,
        "buffers were not given back");
    flushed.run();
    world.halt();
  }

  private void openAndCheck(OpenMode mode) throws IOException {
    stage = Event.IN_RECOVERY;
    open(mishaps::drivesAtStart, mode);
    stage = null;
    world.cutAfter(Long.MAX_VALUE);
    rig.call(done -> rig.volume.read(0, MemorySegment.ofArray(wholeVolume), done));
    model.recover(wholeVolume);
    endAnyOutage();
    mishaps.observe();
  }

  private void endAnyOutage() {
    if (mishaps.isInOutage()) {
      mishaps.endOutage();
    }
  }

  private void outage() {
    if (workload.noSpaceIsExpected || !mishaps.hidesNothing()) {
      return;
    }
    if (random.nextBoolean()) {
      world.cutAfter(random.nextInt(5000));
    }
    mishaps.beginOutage();
    workload.errorsAreExpected = true;
    FailingRequests outage =
        new FailingRequests(caches == null ? rig.drives : caches.drivesForOutage(), random, true);
    count.accept(outage.failsChanges() ? Event.CHANGES_FAILED : Event.READS_FAILED);
    stage = Event.IN_OUTAGE;
    int pauseMillis = new int[] {1, 300, 4000}[random.nextInt(3)];
    for (int left = random.nextInt(1, 20); left > 0; left--) {
      workload.startSome();
      world.runFor(random.nextInt(pauseMillis));
    }
    outage.end();
    mishaps.maybeLeaveOneDead();
    workload.drain();
    if (caches != null) {
      caches.outlastOutage();
    }
    mishaps.endOutage();
    workload.errorsAreExpected = false;
    stage = null;
    count.accept(Event.OUTAGE_OUTLIVED);
  }

  /** The opening may be refused, but must leave everything for the next. */
  private void openInOutage() throws IOException {
    List<Drive> members = mishaps.soundMembers();
    if (members == null) {
      return;
    }
    workload = new Workload(rig, model);
    for (int left = random.nextInt(40); left > 0; left--) {
      workload.step();
    }
    var _ = cut();
    workload = null;
    mishaps.beginOutage();
    FailingRequests outage = new FailingRequests(rig.drives, random, false);
    try {
      rig.open(members, OpenMode.READ_WRITE);
    } catch (IOException e) {
      require(!e.getMessage().contains("damaged beyond repair"), e);
    }
    outage.end();
    rig.kill();
    count.accept(Event.OPENING_IN_OUTAGE);
    openAndCheck(OpenMode.READ_WRITE);
  }

  /** After a stop, or a crash of an idle array. Further cuts come while the array repairs it. */
  private void damageARow() throws IOException {
    workload = new Workload(rig, model);
    for (int left = random.nextInt(40); left > 0; left--) {
      workload.step();
    }
    workload.drain();
    workload = null;
    rig.flush();
    world.runFor(6000);
    List<Drive> members = mishaps.soundMembers();
    byte[] content = rig.readAll();
    model.recover(content);
    if (members == null) {
      return;
    }
    if (random.nextInt(3) == 0) {
      rig.close();
    }
    rig.cutPower();
    RowDamage damage = spoilARow(members, content);
    for (boolean repaired = false; !repaired; ) {
      try {
        world.shuffleMapCache();
        world.cutAfter(random.nextBoolean() ? random.nextInt(2000) : Long.MAX_VALUE);
        rig.open(members, OpenMode.READ_WRITE);
        damage.restore();
        require(rig.scrub().lostPages() == 0, "pages stay listed as lost");
        repaired = true;
      } catch (World.Cut _) {
        rig.cutPower();
      }
    }
    world.cutAfter(Long.MAX_VALUE);
    // What is left of it is dead, and would only count against the members of a later opening.
    rig.drives.forEach(SimulatedDrive::exchangeBadSectorsForNoise);
    mishaps.excuseAll();
    count.accept(Event.ROW_DAMAGED);
  }

  private RowDamage spoilARow(List<Drive> members, byte[] content) throws IOException {
    List<SimulatedDrive> media =
        new ArrayList<>(members.stream().map(drive -> (SimulatedDrive) drive.device()).toList());
    Label label = LabelCopies.read("", media.getFirst(), world.environment()).label();
    List<Long> rows = List.of();
    while (rows.isEmpty()) {
      RowDamage.Target[] targets = RowDamage.Target.values();
      rows = RowDamage.rowsOf(targets[random.nextInt(targets.length)], rig, media, label);
    }
    Collections.shuffle(media, random);
    Level level = rig.layout.code().level();
    int beyond =
        level == Level.MIRROR
            ? media.size()
            : rig.layout.tolerance(0) + (level == Level.PMDS ? 2 : 1);
    long row = rows.get(random.nextInt(rows.size()));
    return new RowDamage(rig, content, row, media.subList(0, beyond), random.nextBoolean());
  }

  private void open(Supplier<List<Drive>> members, OpenMode mode) throws IOException {
    if (caches == null) {
      rig.open(members.get(), mode);
    } else {
      caches.open(members, mode);
    }
  }

  private void sometimesInterfere() {
    int dice = random.nextInt(1000);
    if (dice < 30) {
      mishaps.strike();
    } else if (dice == 30) {
      mishaps.fillADrive();
      workload.noSpaceIsExpected = true;
    } else if (dice < 60) {
      mishaps.makeRoom();
    } else if (dice < 62 && !workload.noSpaceIsExpected) {
      workload.drain();
      world.runUntil(mishaps::noneIsSlow);
      Runnable flushed = model.startFlush();
      world.runFor(5000);
      flushed.run();
    } else if (dice >= 100 && dice < 112) {
      outage();
    } else if (dice >= 985 && ageing != null) {
      ageing.leap();
    } else if (dice >= 900 && dice < 960 && caches != null) {
      caches.strike();
    }
  }

  static void require(boolean condition, Object otherwise) {
    if (!condition) {
      throw new AssertionError(otherwise);
    }
  }

  /** Returns whether the power went, and not just the daemon. */
  private boolean cut() {
    if (workload != null) {
      workload.verify();
      mishaps.observe();
    }
    rig.kill();
    if (random.nextInt(5) == 0) {
      count.accept(Event.DAEMON_KILLED);
      return false;
    }
    interrupted().forEach(count);
    rig.cutPower();
    return true;
  }

  /** Tells from the unflushed pages what the engine was in the middle of. */
  private Set<Event> interrupted() {
    Set<Event> events = EnumSet.of(Event.POWER_CUT);
    if (stage != null) {
      events.add(stage);
    }
    Upkeep upkeep = workload == null ? null : rig.volume.upkeep();
    if (upkeep != null && !upkeep.rebuilds().isEmpty()) {
      events.add(Event.IN_REBUILD);
    } else if (upkeep != null && upkeep.scrub() != null) {
      events.add(Event.IN_SCRUB);
    }
    if (upkeep != null
        && rig.volume.map().pagesRead() > PageMap.leafCount(wholeVolume.length / Rig.PAGE)) {
      events.add(Event.AFTER_PAGING);
    }
    Label label = rig.durableLabel(0);
    if (label != null && !label.log().checkpoint().journal().isEmpty()) {
      events.add(Event.WITH_JOURNAL);
    }
    if (upkeep != null && rig.volume.traffic().dummyBytes() > 0) {
      events.add(Event.AFTER_DUMMY_WRITES);
    }
    if (upkeep != null && rig.volume.retention().refreshedSegments() > 0) {
      events.add(Event.AFTER_REFRESH);
    }
    if (upkeep != null && caches != null) {
      events.addAll(caches.interrupted());
    }
    for (SimulatedDrive drive : rig.drives) {
      for (VolatileStore.Write write : drive.store.unflushed()) {
        CommitRecord record =
            CommitRecord.decode(MemorySegment.ofArray(write.content()), rig.created.arrayId());
        if (isLabel(drive, write.page())) {
          events.add(Event.IN_LABELS);
        } else if (isVerticalReserve(write.page()) && !SimulatedDrive.isDiscard(write)) {
          events.add(Event.IN_VERTICAL_PARITY);
        } else if (record != null && record.stream() != StreamKind.USER) {
          events.add(
              record.stream() == StreamKind.CLEANER ? Event.IN_CLEANING : Event.IN_CHECKPOINT);
        }
      }
    }
    return events;
  }
}
