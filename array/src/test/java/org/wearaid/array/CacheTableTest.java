package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.wearaid.array.Rig.PAGE;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.format.CacheShape;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Page;
import org.wearaid.array.tier.Layer;
import org.wearaid.array.tier.admit.AdmitPolicy;
import org.wearaid.erasure.Level;
import org.wearaid.model.tier.CacheMode;

/** Damage to the table that says which page each of the cache's slots holds. */
class CacheTableTest {
  private static final Geometry CACHE = new Geometry(24, 15, 32, 8);
  private static final long FIRST_TABLE_PAGE = 1;

  /** Until the cache has flushed by itself, and a record says so. */
  private static final long IDLE_MILLIS = 15_000;

  private Rig rig;
  private byte[] content;
  private List<Drive> listed;
  private List<SimulatedDrive> cacheDrives;

  private void start(int driveCount, Geometry geometry, CacheMode mode) throws IOException {
    rig = Rig.open(Level.MIRROR, 2);
    rig.volume.configure(s -> s.withCacheAdmit(AdmitPolicy.LRU, null).withCacheMode(mode));
    content = rig.fill();
    List<Drive> cache =
        Stream.generate(() -> rig.addCacheDrive(geometry)).limit(driveCount).toList();
    rig.volume.addCache(cache, geometry);
    rig.world.runFor(300);
    listed = Stream.concat(rig.without().stream(), cache.stream()).toList();
    cacheDrives = rig.cacheDrives;
  }

  /** Slots are used many times over, for clean and dirty pages, and the cleaner moves them. */
  private void startUsed(int driveCount) throws IOException {
    start(driveCount, CACHE, CacheMode.UNSAFE_WRITE_BACK);
    for (int i = 0; i < 150; i++) {
      rig.churn(content, 1 + i % 7);
      var _ = rig.read((long) rig.world.random.nextInt(content.length / PAGE - 4) * PAGE, 4 * PAGE);
      rig.flush();
    }
    rig.world.runFor(IDLE_MILLIS);
    assertThat(rig.volume.cache().dirtyBytes()).isPositive();
  }

  private void load(Rig blank, String resource) throws IOException {
    rig = blank;
    content = Fixture.load(resource, rig);
    listed = rig.without();
    cacheDrives = rig.drives.subList(2, 4);
  }

  private void open() throws IOException {
    rig.open(listed, OpenMode.READ_WRITE);
  }

  private OpenArray cacheArray() {
    return rig.volume.caching().cache().array();
  }

  /** The pages of the cache's drives at which pages of its volume lie. */
  private static Set<Long> rows(OpenArray cache, LongStream pages) {
    return pages
        .map(cache.log().map()::entry)
        .filter(MapEntry::isMapped)
        .mapToObj(MapEntry::memberPage)
        .collect(Collectors.toCollection(TreeSet::new));
  }

  private static Set<Long> allRows(OpenArray cache) {
    return rows(cache, LongStream.range(0, cache.log().map().pageCount()));
  }

  private long firstTableRow(OpenArray cache) {
    return rows(cache, LongStream.of(FIRST_TABLE_PAGE)).iterator().next();
  }

  private boolean hasRecord(long row, UUID cacheId) {
    return cacheDrives.stream()
        .map(drive -> MemorySegment.ofArray(drive.store.read(row)))
        .anyMatch(cell -> CommitRecord.decode(cell, cacheId) != null);
  }

  private byte[] expected(int page) {
    return Arrays.copyOfRange(content, page * PAGE, (page + 1) * PAGE);
  }

  /** With the array down. It must open for writing, and fail only for the pages in the row. */
  private void spoilInTurn(Set<Long> rows) throws IOException {
    assertThat(rows).isNotEmpty();
    List<SimulatedDrive> media = rig.media().toList();
    List<VolatileStore> kept = media.stream().map(drive -> drive.store.copy()).toList();
    for (long row : rows) {
      List<ByteBuffer> cells = new ArrayList<>();
      for (SimulatedDrive drive : cacheDrives) {
        cells.add(ByteBuffer.wrap(drive.store.read(row)));
        drive.spoil(row, 1, row % 2 == 0);
      }
      open();
      for (int page = 0; page < content.length / PAGE; page++) {
        try {
          assertThat(Arrays.mismatch(rig.read((long) page * PAGE, PAGE), expected(page)))
              .as("page %d with row %d spoiled", page, row)
              .isNegative();
        } catch (IOException e) {
          assertThat(cells).as("row %d: %s", row, e).contains(ByteBuffer.wrap(expected(page)));
        }
      }
      assertThat(rig.store(0, PAGE)).isEqualTo(rig.read(0, PAGE));
      rig.kill();
      for (int i = 0; i < media.size(); i++) {
        media.get(i).store = kept.get(i).copy();
        media.get(i).unreadablePages.clear();
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"1,true", "2,false", "2,true", "4,false", "4,true"})
  void anySpoiledRowCostsAtMostItsOwnPages(int driveCount, boolean crashes) throws IOException {
    startUsed(driveCount);
    OpenArray cache = cacheArray();
    if (crashes) {
      rig.cutPower();
    } else {
      rig.close();
    }
    Set<Long> rows = allRows(cache);
    rows.removeIf(row -> crashes && hasRecord(row, cache.id()));

    spoilInTurn(rows);
  }

  /** A short commit on many pairs is a single row, which would hold two copies. */
  @Test
  void rowOfAWideCacheNeverHoldsAllCopies() throws IOException {
    start(8, CACHE, CacheMode.AUTO);
    rig.churn(content, 1);
    OpenArray cache = cacheArray();
    rig.close();

    spoilInTurn(allRows(cache));
  }

  @Test
  void deadDriveAndABadSectorUnderTheTableLoseNothingAndTheTableIsMended() throws IOException {
    startUsed(2);
    listed = listed.subList(0, 3);
    for (int round = 0; round < 3; round++) {
      OpenArray cache = cacheArray();
      rig.close();
      long page = round == 1 ? cache.log().map().pageCount() - 1 : FIRST_TABLE_PAGE;
      cacheDrives.getFirst().spoil(rows(cache, LongStream.of(page)).iterator().next(), 1, true);
      open();
    }

    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void copyThatAScrubFindsSpoiledIsWrittenAnew() throws IOException {
    startUsed(2);
    OpenArray cache = cacheArray();
    long row = rows(cache, LongStream.of(cache.log().map().pageCount() - 1)).iterator().next();
    cacheDrives.forEach(drive -> drive.spoil(row, 1, false));
    var _ = rig.scrub();
    rig.world.runUntil(() -> rig.volume.cacheArray().upkeep().scrub() == null);
    rig.world.runFor(IDLE_MILLIS);
    rig.close();

    spoilInTurn(Set.of(firstTableRow(cache)));
  }

  /** Stops the array, and makes the table and its copy unreadable. */
  private void stopWithUnreadableTable() throws IOException {
    OpenArray cache = cacheArray();
    rig.close();
    for (long row :
        rows(cache, LongStream.of(FIRST_TABLE_PAGE, cache.log().map().pageCount() - 1))) {
      cacheDrives.forEach(drive -> drive.spoil(row, 1, true));
    }
  }

  private void endReadErrors() {
    cacheDrives.forEach(drive -> drive.unreadablePages.clear());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void tableThatIsUnreadableForAMomentCostsNoPage(boolean isDirty) throws IOException {
    start(2, CACHE, isDirty ? CacheMode.AUTO : CacheMode.WRITE_THROUGH);
    rig.churn(content, 20);
    var _ = rig.read(0, 10 * PAGE);
    rig.world.runFor(300);
    long cachedBytes = rig.volume.cache().cachedBytes();
    stopWithUnreadableTable();

    rig.world.scheduleAt(rig.world.nanoTime() + 1_000_000_000, this::endReadErrors);
    open();

    assertThat(rig.volume.cache().cachedBytes()).isPositive().isEqualTo(cachedBytes);
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void tableThatIsUnreadableForLongIsRefusedAndStaysWhole() throws IOException {
    startUsed(2);
    stopWithUnreadableTable();

    assertThatIOException().isThrownBy(this::open).withMessageContaining("cannot be read");

    endReadErrors();
    open();
    assertThat(rig.readAll()).isEqualTo(content);
  }

  private void stopAndSpoilTheTable(int tablePages) throws IOException {
    rig.world.runFor(1000);
    OpenArray cache = cacheArray();
    rig.close();
    spoilInTurn(rows(cache, LongStream.range(FIRST_TABLE_PAGE, FIRST_TABLE_PAGE + tablePages)));
  }

  @Test
  void storedCacheGainsTheCopy() throws IOException {
    Rig blank = CachedFixture.blankRig();
    blank.addDrive();
    blank.addDrive();
    load(blank, "/format-1/cached.gz");
    open();

    stopAndSpoilTheTable(1);
  }

  @Test
  void storedCacheThatIsFullIsReadWholeWithoutTheCopy() throws IOException {
    load(FullCacheFixture.blankRig(1), FullCacheFixture.RESOURCE);
    rig.open(listed, OpenMode.READ_ONLY);

    assertThat(rig.volume.cache().dirtyBytes()).isGreaterThan(512L * PAGE);
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void storedCacheThatIsFullGainsTheCopyWhereverThePowerGoes() throws IOException {
    load(FullCacheFixture.blankRig(1), FullCacheFixture.RESOURCE);
    List<VolatileStore> stored = rig.drives.stream().map(drive -> drive.store).toList();
    rig.world.cutAfter(Long.MAX_VALUE);
    open();
    long openingSteps = Long.MAX_VALUE - rig.world.stepsToCut();
    rig.kill();
    boolean wasCut = true;
    // The tier is the last to be opened.
    for (long steps = openingSteps - 120; wasCut; steps += 3) {
      for (int i = 0; i < stored.size(); i++) {
        rig.drives.get(i).store = stored.get(i).copy();
      }
      try {
        rig.world.cutAfter(steps);
        open();
        rig.world.runFor(200);
        wasCut = false;
      } catch (World.Cut _) {
        // On to the next opening.
      }
      rig.cutPower();
      open();
      assertThat(Arrays.mismatch(rig.readAll(), content)).as("cut at %d", steps).isNegative();
      stopAndSpoilTheTable(2);
    }
  }

  /** With the array down. That page must be dirty. */
  private long addressInTheLastSlot() throws IOException {
    rig.open(listed, OpenMode.SALVAGE);
    Layer cache = cacheArray().layer();
    CacheShape shape = CacheShape.of(cache.log().stripes().spec());
    MemorySegment entry = MemorySegment.ofArray(new byte[Long.BYTES]);
    long offsetBytes = FIRST_TABLE_PAGE * PAGE + (shape.slotCount() - 1L) * Long.BYTES;
    rig.call(done -> cache.reader().read(offsetBytes, entry, done));
    rig.close();
    assertThat(CacheShape.isDirty(entry.get(Page.LONG, 0))).isTrue();
    return CacheShape.address(entry.get(Page.LONG, 0));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5, 6})
  void storedCacheGainsTheCopyThoughItsLastSlotsAreOverwrittenWithoutAPause(long seed)
      throws IOException {
    load(FullCacheFixture.blankRig(seed), FullCacheFixture.RESOURCE);
    rig.world.shuffleSchedule();
    int hotAt = Math.toIntExact(addressInTheLastSlot() * PAGE);
    open();
    MemorySegment hot = MemorySegment.ofArray(expected(hotAt / PAGE));
    var write = Futures.of(done -> rig.volume.write(hotAt, hot, done));
    for (int step = 0; !cacheArray().layer().link().hasTableCopies(); step++) {
      assertThat(step).isLessThan(5000);
      if (write.isDone()) {
        assertThat(write.join()).isEmpty();
        write = Futures.of(done -> rig.volume.write(hotAt, hot, done));
      }
      rig.world.skip(Duration.ofMillis(1));
      rig.world.step();
    }

    stopAndSpoilTheTable(2);
  }

  @Test
  void copyNeverCallsASlotDirtyThatACleanPageHasTakenSince() throws IOException {
    startUsed(2);
    rig.volume.configure(settings -> settings.withCacheMode(CacheMode.WRITE_THROUGH));
    rig.world.runUntil(() -> rig.volume.cache().state() == CacheStatus.State.WRITE_THROUGH);
    rig.close();
    open();
    rig.volume.configure(settings -> settings.withCacheMode(CacheMode.AUTO));
    rig.world.runFor(300);
    rig.churn(content, 10);
    for (int page = 0; page < content.length / PAGE; page++) {
      var _ = rig.read((long) page * PAGE, PAGE);
    }
    rig.flush();
    rig.world.runFor(IDLE_MILLIS);
    long row = firstTableRow(cacheArray());
    rig.cutPower();

    spoilInTurn(Set.of(row));
  }

  /** A commit holds 127 pages here. */
  @ParameterizedTest
  @CsvSource({"AUTO,1,400,400", "AUTO,16,25,25", "AUTO,400,4,4", "WRITE_THROUGH,400,4,0"})
  void copyCostsAPageForEachCommitWithNewDirtyPages(
      CacheMode mode, int pagesPerFlush, long tablePages, long copyPages) throws IOException {
    start(2, new Geometry(2048, 12, 2048, 128), mode);
    Volume cache = rig.volume.cacheArray();
    long beforeBytes = cache.traffic().userBytes();
    for (int page = 0; page < 400; page++) {
      rig.write((long) page * PAGE, expected(page));
      if ((page + 1) % pagesPerFlush == 0) {
        rig.flush();
      }
    }
    rig.call(cache::flush);

    assertThat((cache.traffic().userBytes() - beforeBytes) / PAGE)
        .isEqualTo(400 + tablePages + copyPages);
  }
}
