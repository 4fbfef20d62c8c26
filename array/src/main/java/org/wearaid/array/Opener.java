package org.wearaid.array;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.format.ArraySpec;
import org.wearaid.array.format.CacheLink;
import org.wearaid.array.format.Epochs;
import org.wearaid.array.format.Extensions;
import org.wearaid.array.format.Label;
import org.wearaid.array.format.LogState;
import org.wearaid.array.format.Safeguards;
import org.wearaid.array.log.CommitWriter;
import org.wearaid.array.log.Log;
import org.wearaid.array.log.Room;
import org.wearaid.array.log.Sequencer;
import org.wearaid.array.log.Stream;
import org.wearaid.array.map.LostPages;
import org.wearaid.array.map.MapBudget;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.map.Segment;
import org.wearaid.array.map.SegmentTable;
import org.wearaid.array.member.Assembly;
import org.wearaid.array.member.Calendar;
import org.wearaid.array.member.LabelKeeper;
import org.wearaid.array.member.Member;
import org.wearaid.array.member.Roster;
import org.wearaid.array.member.Watchdog;
import org.wearaid.array.recovery.Damage;
import org.wearaid.array.recovery.Recovery;
import org.wearaid.array.recovery.Site;
import org.wearaid.array.recovery.StalePages;
import org.wearaid.array.retention.Census;
import org.wearaid.array.retention.SafePeriods;
import org.wearaid.array.stripe.Covers;
import org.wearaid.array.stripe.Stripes;
import org.wearaid.array.stripe.Suspects;
import org.wearaid.array.wear.WearControl;

/**
 * The steps from a list of drives to a volume. Nothing is served until what recovery decided is
 * durable in every active member's label, so no later opening can decide otherwise.
 */
record Opener(OpenMode mode, Environment environment, Damage.Policy policy) {
  static final String NO_CACHE_DRIVE = "none of its drives is listed";
  static final String OUT_OF_STEP =
      "of the listed drives, either the cache's or the members have missed writes";

  private record Opened(OpenArray array, Volume volume, Findings findings) {}

  /** May refuse an array by its label, before anything is written. */
  @FunctionalInterface
  interface Guard {
    void check(Label label) throws IOException;
  }

  Opener(OpenMode mode, Environment environment) {
    this(
        mode, environment, mode == OpenMode.SALVAGE ? Damage.Policy.SALVAGE : Damage.Policy.REFUSE);
  }

  /** A cache that the array relies on is opened too, and must be sound. */
  static RepairReport repair(List<Drive> drives, Environment environment) throws IOException {
    Opened opened =
        new Opener(OpenMode.READ_WRITE, environment, Damage.Policy.ACCEPT)
            .openWithoutCache(drives, false);
    try (Volume volume = opened.volume()) {
      volume.caching().open(opened.findings(), OpenMode.READ_WRITE);
      Objects.requireNonNull(opened.array().engine()).noteReported();
      return new RepairReport(
          List.copyOf(opened.findings().damage().found()),
          volume.status().lostPages(),
          volume.upkeep().lost(),
          volume.stale());
    }
  }

  Volume open(List<Drive> drives) throws IOException {
    Opened opened = openWithoutCache(drives, mode == OpenMode.SALVAGE);
    try {
      opened.volume().caching().open(opened.findings(), mode);
      return opened.volume();
    } catch (IOException | RuntimeException e) {
      opened.volume().shutQuietly();
      throw e;
    }
  }

  void abandonCache(List<Drive> drives) throws IOException {
    Opened opened = openWithoutCache(drives, true);
    try (Volume volume = opened.volume()) {
      volume.caching().abandon(opened.findings());
    }
  }

  private Opened openWithoutCache(List<Drive> drives, boolean mayLackCache) throws IOException {
    return open(
        loop -> {
          Survey.Sorted sorted =
              new Survey(environment, loop).ofArray(drives, mode == OpenMode.SALVAGE);
          Label label = sorted.assembly().label();
          CacheLink link = label.extensions().link();
          if (!mayLackCache && link != null && link.reliedOn() && !sorted.isCacheInStep()) {
            String why = sorted.cacheDrives().isEmpty() ? NO_CACHE_DRIVE : OUT_OF_STEP;
            throw needsCache(label.spec(), why + sorted.aside());
          }
          return sorted;
        },
        (parts, findings) -> new Opened(parts, new Volume(parts), findings));
  }

  static IOException needsCache(ArraySpec spec, String why) {
    return new IOException(
        ("array '%s' may lack data that only its cache has, and that cannot be opened: %s; list all"
                + " its drives, or go back to older data with `wearaid abandon-cache`")
            .formatted(spec.name(), why));
  }

  /** The array that a cache is. The caller must stop the driver in the end. */
  OpenArray openCache(List<Drive> drives, Guard guard) throws IOException {
    return openCache(drives, mode == OpenMode.SALVAGE, guard, (parts, _) -> parts);
  }

  <T> T openCache(
      List<Drive> drives, boolean standIns, Guard guard, BiFunction<OpenArray, Findings, T> use)
      throws IOException {
    return open(
        loop -> {
          Survey.Sorted sorted = new Survey(environment, loop).ofCache(drives, standIns);
          guard.check(sorted.assembly().label());
          sorted.assembly().roster().events().setPrefix("cache: ");
          return sorted;
        },
        use);
  }

  /** What recovery found, beside the array itself. */
  record Findings(Assembly assembly, Recovery recovery, Damage damage, List<Drive> cacheDrives) {}

  private interface Sorting {
    Survey.Sorted sort(Loop loop) throws IOException;
  }

  /**
   * Hands the open array to {@code use}, which must stop the driver in the end.
   *
   * @param standIns whether members that are out of date may make up the number
   */
  <T> T open(List<Drive> drives, boolean standIns, BiFunction<OpenArray, Findings, T> use)
      throws IOException {
    return open(loop -> new Survey(environment, loop).ofArray(drives, standIns), use);
  }

  private <T> T open(Sorting sorting, BiFunction<OpenArray, Findings, T> use) throws IOException {
    Loop loop = new Loop();
    AtomicReference<@Nullable Roster> assembled = new AtomicReference<>();
    environment.driver().start(loop, fault -> fail(loop, assembled.get(), fault));
    try {
      Survey.Sorted sorted = sorting.sort(loop);
      Assembly assembly = sorted.assembly();
      assembled.set(assembly.roster());
      sorted.ignored().forEach(line -> assembly.roster().events().trouble("not used: " + line));
      return open(sorted, loop, use);
    } catch (IOException | RuntimeException | Error e) {
      environment.driver().stop();
      throw e;
    }
  }

  private static void fail(Loop loop, @Nullable Roster roster, Throwable fault) {
    synchronized (loop.lock()) {
      if (roster != null && roster.failure() == null) {
        roster.fail("internal fault: " + fault, fault);
        loop.wake();
      }
    }
  }

  private <T> T open(Survey.Sorted sorted, Loop loop, BiFunction<OpenArray, Findings, T> use)
      throws IOException {
    Assembly assembly = sorted.assembly();
    Label label = assembly.label();
    ArraySpec spec = label.spec();
    LogState found = label.log();
    Roster roster = assembly.roster();
    Watchdog watchdog =
        new Watchdog(roster, loop, environment.clock(), label.extensions().tuning());
    loop.add(watchdog);
    Calendar calendar;
    synchronized (loop.lock()) {
      calendar = new Calendar(environment, roster, label);
    }
    loop.add(calendar);
    SegmentTable table = new SegmentTable(spec.geometry());
    Room room = Room.of(spec.geometry(), spec.layout(), spec.volumePages());
    MapBudget budget =
        MapBudget.of(environment.mapCacheBytes(), room.checkpoints().journalRecords());
    StalePages stale = new StalePages(spec.volumePages());
    Site site =
        new Site(
            new Stripes(
                spec,
                roster,
                environment.buffers(),
                loop,
                new Covers(spec, calendar),
                Stripes.Reach.IN_SERVICE,
                new Suspects()),
            environment.driver(),
            new Damage(policy, stale),
            new PageMap(spec.volumePages(), table, budget),
            table);
    boolean writes =
        mode == OpenMode.READ_WRITE
            || (mode == OpenMode.READ_ONLY && !(found.clean() && assembly.unanimous()));
    if (writes) {
      requireWritable(roster);
    }
    Recovery recovery = Recovery.run(site, label);
    Safeguards safeguards = doubt(assembly, stale);
    if (writes) {
      recovery.flush(site);
    }
    Log log;
    LabelKeeper labels;
    Engine engine;
    Census census;
    WearControl wear;
    synchronized (loop.lock()) {
      roster.advanceDurable(recovery.lastSequence());
      calendar.catchUp(table.inUse().mapToLong(Segment::birthMillis).max().orElse(0));
      log = newLog(site, room, found, safeguards, recovery, calendar);
      if (mode != OpenMode.READ_WRITE) {
        log.end();
      }
      LostPages lost = site.map().lost();
      wear = new WearControl(log, environment, label.extensions());
      labels =
          new LabelKeeper(
              loop,
              environment,
              roster,
              label,
              assembly.generation(),
              log::state,
              stored ->
                  stored
                      .withLost(lost.ranges(Extensions.MOST_LOST_RANGES))
                      .with(log.safeguards())
                      .with(calendar.save())
                      .with(wear.save()));
      census =
          new Census(
              log,
              environment.clock(),
              () -> labels.extensions().care(),
              new SafePeriods(wear, environment.gauge()));
      engine =
          new Engine(log, labels, watchdog, census, wear, environment, recovery.replayedCells());
    }
    if (writes) {
      engine.label();
    }
    report(found, recovery, roster);
    if (!room.keepsCopies()) {
      roster
          .events()
          .trouble(
              "the reserve is too small for second copies of metadata; copy the volume to a new array");
    }
    if (mode != OpenMode.SALVAGE) {
      site.damage().found().forEach(roster.events()::trouble);
    }
    if (mode == OpenMode.READ_WRITE) {
      engine.start(assembly, site.damage().preventsOpening());
    }
    loop.add(census);
    loop.add(site.map().leaves()::shrink);
    Engine running = mode == OpenMode.READ_WRITE ? engine : null;
    return use.apply(
        new OpenArray(
            log, labels, watchdog, census, wear, running, environment, sorted.ignored(), stale),
        new Findings(assembly, recovery, site.damage(), sorted.cacheDrives()));
  }

  /** Adds the doubts that do not come from this replay, and returns what the labels are to keep. */
  private static Safeguards doubt(Assembly assembly, StalePages stale) {
    Safeguards stored = assembly.label().extensions().safeguards();
    if (stored.pagesMayBeOld()) {
      stale.doubtAll("an earlier opening found that flushed writes may be lost");
    }
    if (assembly.mayLackCommits()) {
      stale.doubtAll("members that are out of date stand in, and may hide the end of the log");
    }
    return new Safeguards(
        stored.checkpointHasParity(), stored.leafWasLost(), !stale.causes().isEmpty(), List.of());
  }

  private void requireWritable(Roster roster) throws IOException {
    for (Member member : roster.active()) {
      if (member.device().isReadOnly()) {
        String need = mode == OpenMode.READ_ONLY ? " and the array must recover from a crash" : "";
        throw new IOException(
            member + " is read-only" + need + "; make it writable, or serve with --salvage");
      }
    }
  }

  private Log newLog(
      Site site,
      Room room,
      LogState found,
      Safeguards safeguards,
      Recovery recovery,
      Calendar calendar) {
    Stripes stripes = site.stripes();

    Epochs epochs =
        found
            .epochs()
            .begin(environment.random().nextLong(), recovery.lastSequence() + 1)
            .after(found.checkpoint().sequence());
    Stream.Shared shared =
        new Stream.Shared(
            stripes,
            site.map(),
            site.table(),
            room,
            new Sequencer(stripes.roster(), calendar, epochs.currentId(), recovery.lastRecords()),
            new CommitWriter(stripes, environment.clock()),
            environment.random());
    LogState state =
        new LogState(
            false,
            recovery.lastSequence(),
            found.checkpoint(),
            epochs,
            found.userBytesWritten(),
            found.cleanerBytesWritten());
    return new Log(
        shared, state, recovery.user(), recovery.cleaner(), recovery.metadata(), safeguards);
  }

  private static void report(LogState found, Recovery recovery, Roster roster) {
    if (!found.clean()) {
      long replayed = recovery.lastSequence() - found.checkpoint().sequence();
      roster
          .events()
          .news("the array was not stopped cleanly; " + replayed + " commits were replayed");
    }
    for (Member member : roster.members()) {
      if (!roster.isActive(member.slot())) {
        String state = member.seat().barred() ? "failed by order" : "out of date";
        roster.events().trouble(member + " is " + (member.path() == null ? "missing" : state));
      }
    }
  }
}
