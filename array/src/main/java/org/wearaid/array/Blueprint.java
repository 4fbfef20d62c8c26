package org.wearaid.array;

import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.format.ArraySpec;
import org.wearaid.array.format.CacheLink;
import org.wearaid.array.format.Checkpoint;
import org.wearaid.array.format.Epochs;
import org.wearaid.array.format.Extensions;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.Ids;
import org.wearaid.array.format.Label;
import org.wearaid.array.format.Layout;
import org.wearaid.array.format.LogState;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Position;
import org.wearaid.array.format.Safeguards;
import org.wearaid.array.format.Seat;
import org.wearaid.array.log.Room;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.map.PageTree;
import org.wearaid.array.map.SegmentTable;
import org.wearaid.erasure.Level;

/** Works out the first label of a new array. Does no I/O. */
record Blueprint(CreateOptions options, Settings settings, Layout layout) {
  private static final int PAGES_PER_MEBIBYTE = 256;

  /** Checks the options, and throws {@link IllegalArgumentException} with the remedy. */
  static Blueprint of(CreateOptions options, int memberCount) {
    if (!ArraySpec.isName(options.name())) {
      throw new IllegalArgumentException(
          "a name is 1 to 64 letters, digits, dots, dashes and underscores,"
              + " starting with a letter or digit");
    }
    if (!(options.reserve() >= 0 && options.reserve() < 1)) {
      throw new IllegalArgumentException("the reserve must be a share below 100%, such as 20%");
    }
    return new Blueprint(options, Settings.DEFAULT, Layout.of(options.level(), memberCount));
  }

  /** A mirror, or one drive alone, with the usual reserve or the least above it that works. */
  static Blueprint ofCache(String name, int driveCount, Geometry geometry) {
    if (driveCount != 1 && driveCount % 2 != 0) {
      throw new IllegalArgumentException("give one cache drive, or pairs of them");
    }
    Level level = driveCount == 1 ? Level.STRIPE : Level.MIRROR;
    CreateOptions usual = new CreateOptions(name, level, CreateOptions.DEFAULT_RESERVE);
    double reserve =
        Math.max(usual.reserve(), of(usual, driveCount).leastReservePercent(geometry) / 100.0);
    return of(new CreateOptions(name, level, reserve), driveCount);
  }

  static Label firstLabelOfCache(
      Label array, int driveCount, Geometry geometry, Environment environment) {
    Label label =
        ofCache(array.spec().name(), driveCount, geometry)
            .with(new Settings(array.extensions()).forCache())
            .firstLabel(geometry, environment);
    return label.with(label.extensions().withLink(CacheLink.toArray(array.spec().id(), 0, 0)));
  }

  Blueprint with(Settings other) {
    return new Blueprint(options, other, layout);
  }

  Label firstLabel(Geometry geometry, Environment environment) {
    RandomGenerator random = environment.random();
    long now = environment.clock().epochMillis();
    long volumePages = checkedVolumePages(geometry);
    int reserveMillionths = (int) Math.round(options.reserve() * 1e6);
    ArraySpec spec =
        new ArraySpec(
            Ids.draw(random),
            options.name(),
            now,
            layout,
            geometry,
            volumePages,
            reserveMillionths);
    Checkpoint empty =
        new Checkpoint(
            random.nextLong(),
            0,
            emptyTree(PageMap.leafCount(volumePages)),
            emptyTree(SegmentTable.leafCount(geometry)),
            new Position(0, 0, random.nextLong(), layout),
            new Position(1, 0, random.nextLong(), layout),
            new Position(2, 0, 0, layout),
            Checkpoint.Journal.EMPTY);
    List<Seat> roster =
        Stream.generate(() -> Seat.draw(random, true)).limit(layout.code().columns()).toList();
    LogState log = new LogState(true, 0, empty, new Epochs(List.of()), 0, 0);
    return new Label(
        spec,
        0,
        1,
        1,
        now,
        log,
        roster,
        settings.storedIn(Extensions.NONE.with(Safeguards.OF_NEW_ARRAY)));
  }

  private static Checkpoint.Root emptyTree(long leafCount) {
    return new Checkpoint.Root(MapEntry.UNMAPPED, 0, PageTree.heightFor(leafCount));
  }

  long checkedVolumePages(Geometry geometry) {
    long pages = volumePages(geometry, options.reserve());
    if (pages == 0) {
      throw new IllegalArgumentException(
          "that reserve leaves no room for data; give a smaller one");
    }
    if (!isWorkable(geometry, pages)) {

      throw new IllegalArgumentException(
          "with these members the cleaner needs a reserve of at least %d%%"
              .formatted(leastReservePercent(geometry)));
    }
    return withRoomForCopies(geometry, pages);
  }

  private int leastReservePercent(Geometry geometry) {
    int percent = 1;
    while (percent < 99 && !isWorkable(geometry, volumePages(geometry, percent / 100.0))) {
      percent++;
    }
    return percent;
  }

  private boolean isWorkable(Geometry geometry, long volumePages) {
    return volumePages <= Room.withoutCopies(geometry, layout, volumePages).mostVolumePages()
        && withRoomForCopies(geometry, volumePages) > 0;
  }

  /**
   * At the very least reserve, the room for second copies comes out of the volume. A smaller volume
   * may have a longer journal, and so need to give up more.
   */
  private long withRoomForCopies(Geometry geometry, long volumePages) {
    long most = Room.withCopies(geometry, layout, volumePages).mostVolumePages();
    if (volumePages <= most) {
      return volumePages;
    }
    return most <= 0 ? 0 : withRoomForCopies(geometry, rounded(most));
  }

  private long volumePages(Geometry geometry, double reserve) {
    long logPages = (long) geometry.segmentCount() * geometry.segmentPages(layout);
    return rounded((long) (logPages * (1 - reserve)));
  }

  /** To whole mebibytes, unless the volume is too small to spare one. */
  private static long rounded(long pages) {
    return pages < 16 * PAGES_PER_MEBIBYTE ? pages : pages - pages % PAGES_PER_MEBIBYTE;
  }
}
