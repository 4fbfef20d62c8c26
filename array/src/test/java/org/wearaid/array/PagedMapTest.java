package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.wearaid.array.Rig.PAGE;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.format.Checkpoint;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.log.Room;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.paging.LeafHold;
import org.wearaid.block.Allocation;
import org.wearaid.block.ExtentSink;
import org.wearaid.erasure.Level;

/** Maps that are larger than the memory they are given. */
class PagedMapTest {
  private static final long LEAF_BYTES = (long) MapEntry.PER_PAGE * PAGE;

  /** Its map has three levels. */
  private static final Geometry WIDE = new Geometry(128, 2500, 128, 128);

  private static final Geometry FEW_LEAVES = new Geometry(64, 40, 32, 16);

  private final Map<Long, Long> seeds = new TreeMap<>();

  private static Rig open(long seed, Geometry geometry, long mapCacheBytes) throws IOException {
    Rig rig = new Rig(new World(seed), Level.RAID5, 4, geometry);
    rig.drives.forEach(drive -> drive.discard = SimulatedDrive.Discard.OLD_CONTENT);
    rig.world.mapCacheBytes = mapCacheBytes;
    rig.create(geometry.equals(WIDE) ? 0.2 : 0.4);
    rig.open();
    return rig;
  }

  /** Writes pages together, and waits until all are acknowledged. */
  private void write(Rig rig, LongStream offsets) {
    int[] left = {0};
    offsets.forEach(
        offset -> {
          left[0]++;
          seeds.put(offset, rig.world.random.nextLong());
          rig.volume.write(
              offset,
              MemorySegment.ofArray(Rig.noise(seeds.get(offset), PAGE)),
              failure -> {
                assertThat(failure).isNull();
                left[0]--;
              });
        });
    rig.world.runUntil(() -> left[0] == 0);
  }

  private static LongStream randomPages(Rig rig, int count, long endBytes) {
    return rig.world.random.longs(count, 0, endBytes / PAGE).map(page -> page * PAGE);
  }

  private void verify(Rig rig) throws IOException {
    for (Map.Entry<Long, Long> page : seeds.entrySet()) {
      assertThat(Arrays.mismatch(rig.read(page.getKey(), PAGE), Rig.noise(page.getValue(), PAGE)))
          .isNegative();
    }
    assertThat(rig.volume.status().liveBytes()).isEqualTo((long) seeds.size() * PAGE);
    assertThat(pagesWithData(rig)).containsExactlyElementsOf(seeds.keySet());
  }

  private static List<Long> pagesWithData(Rig rig) throws IOException {
    List<Long> pages = new ArrayList<>();
    long[] at = {0};
    ExtentSink sink =
        (lengthBytes, allocation) -> {
          for (long done = 0; allocation == Allocation.DATA && done < lengthBytes; done += PAGE) {
            pages.add(at[0] + done);
          }
          at[0] += lengthBytes;
          return true;
        };
    while (at[0] < rig.volume.sizeBytes()) {
      rig.call(done -> rig.volume.extents(at[0], rig.volume.sizeBytes() - at[0], sink, done));
    }
    return pages;
  }

  /** The first stored leaf, which must lie right under the root. */
  private static long rowOfFirstLeaf(Rig rig, Checkpoint.Root root) {
    VolatileStore store = rig.drives.get(MapEntry.slot(root.entry())).store;
    MemorySegment page = MemorySegment.ofArray(store.read(MapEntry.memberPage(root.entry())));
    return IntStream.range(0, MapEntry.PER_PAGE)
        .mapToLong(slot -> MapEntry.get(page, slot))
        .filter(MapEntry::isMapped)
        .map(MapEntry::memberPage)
        .findFirst()
        .orElseThrow();
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void writesAndTrimsOutlastCutsWhateverMemoryEachOpeningHas(long seed) throws IOException {
    Rig rig = open(seed, WIDE, 1);
    SplittableRandom random = rig.world.random;
    for (int round = 0; round < 12; round++) {
      rig.world.shuffleSchedule();
      write(rig, randomPages(rig, 150, rig.volume.sizeBytes()));
      write(rig, randomPages(rig, 150, 3 * LEAF_BYTES));
      long length = PAGE * random.nextLong(1, round % 3 == 0 ? 100_000 : 500);
      long first =
          randomPages(rig, 1, round % 3 == 0 ? rig.volume.sizeBytes() - length : LEAF_BYTES).sum();
      rig.call(done -> rig.volume.discard(first, length, done));
      seeds.keySet().removeIf(offset -> offset >= first && offset < first + length);
      rig.flush();
      rig.world.cutAfter(random.nextInt(300));
      try {
        rig.close();
      } catch (World.Cut _) {
        // The checkpoint of the stop was under way.
      }
      rig.cutPower();
      rig.world.mapCacheBytes = 1L << random.nextInt(10, 24);
      rig.open();
    }
    verify(rig);
    rig.close();
    assertThat(rig.check(rig.without()).damage()).isEmpty();
  }

  @Test
  void cleaningAndRebuildsGoOnWithNoLeafAtHand() throws IOException {
    Rig rig = open(1, FEW_LEAVES, 4000);
    byte[] content = rig.fill();
    rig.churn(content, 2500);
    rig.volume.fail(1);
    rig.volume.replace(1, rig.addDrive(), false);
    rig.churn(content, 500);
    rig.awaitRebuilds();
    assertThat(rig.volume.status().cleanerBytesWritten()).isPositive();
    assertThat(rig.volume.map().pagesRead()).isGreaterThan(500);
    rig.close();
    rig.openWithout(0, 1);
    assertThat(Arrays.mismatch(rig.readAll(), content)).isNegative();
  }

  @Test
  void aTenthOfTheMapInMemoryCostsFarLessThanALeafForEachWrite() throws IOException {
    int leaves = 400;
    long cacheBytes = (long) leaves * PAGE / 10;
    Rig rig = open(1, WIDE, cacheBytes);
    int writes = 16_000;
    for (int i = 0; i < writes / 16; i++) {
      write(rig, randomPages(rig, 16, leaves * LEAF_BYTES));
    }
    assertThat(rig.volume.map().checkpointBytesWritten())
        .isBetween(1L, (long) (0.15 * writes * PAGE * 4 / 3));
    rig.close();
    rig.open();
    verify(rig);
    rig.world.runFor(100);
    assertThat(rig.volume.map().memoryBytes()).isLessThanOrEqualTo(cacheBytes);
    assertThat(rig.volume.map().wholeBytes()).isGreaterThan(10 * cacheBytes);
  }

  @Test
  void changesOfWholeLeavesKeepNearTheBoundOnMemory() throws IOException {
    long cacheBytes = 2 << 20;
    Rig rig = open(1, WIDE, cacheBytes);
    boolean[] done = {false};
    long[] mostBytes = {0};
    rig.volume.writeZeroes(0, 700 * LEAF_BYTES, false, failure -> done[0] = failure == null);
    rig.world.runUntil(
        () -> {
          mostBytes[0] = Math.max(mostBytes[0], rig.volume.map().memoryBytes());
          return done[0];
        });
    assertThat(mostBytes[0]).isBetween(cacheBytes / 2, cacheBytes * 3 / 2);
  }

  @Test
  void scatteredWritesAreCheckpointedWithoutTheirLeaves() throws IOException {
    Rig rig = open(1, WIDE, 1 << 30);
    write(rig, LongStream.range(0, 1000).map(leaf -> leaf * LEAF_BYTES));
    rig.close();
    Checkpoint checkpoint = rig.label().log().checkpoint();
    assertThat(checkpoint.map().entry()).isEqualTo(MapEntry.UNMAPPED);
    assertThat(checkpoint.journal().head()).isEqualTo(1000);
    rig.open();
    verify(rig);
  }

  @ParameterizedTest
  @CsvSource({"false,1", "true,1", "true,1000000"})
  void aLeafLostWithItsParityBecomesAListedRangeThatCanBeOverwritten(
      boolean crashes, long mapCacheBytes) throws IOException {
    Rig rig = open(1, FEW_LEAVES, 1 << 30);
    byte[] content = rig.fill();
    rig.close();
    new Decay(rig).scrambleWithParity(rowOfFirstLeaf(rig, rig.label().log().checkpoint().map()));
    rig.world.mapCacheBytes = mapCacheBytes;
    rig.open();
    assertThatIOException().isThrownBy(() -> rig.read(0, PAGE));
    assertThat(pagesWithData(rig)).hasSize(content.length / PAGE);
    rig.write(0, Arrays.copyOf(content, PAGE));
    rig.world.runFor(30_000);
    assertThat(rig.volume.status().problem()).isNull();
    long lostPages = rig.volume.status().lostPages();
    assertThat(lostPages).isBetween(MapEntry.PER_PAGE - 1L, 3L * MapEntry.PER_PAGE);

    for (Upkeep.Extent lost : rig.volume.upkeep().lost()) {
      int at = (int) lost.offsetBytes();
      assertThatIOException().isThrownBy(() -> rig.read(at, PAGE));
      rig.write(at, Arrays.copyOfRange(content, at, at + (int) lost.lengthBytes()));
    }
    // The segments that the leaf pointed into are cleaned and used again.
    for (int round = 0; round < 6; round++) {
      rig.churn(content, 1000);
      rig.flush();
      if (crashes) {
        rig.cutPower();
        rig.open();
      }
    }
    rig.close();
    assertThat(rig.check(rig.without()).damage()).isEmpty();
    rig.open();
    assertThat(Arrays.mismatch(rig.readAll(), content)).isNegative();
    assertThat(rig.volume.status().lostPages()).isZero();
  }

  @ParameterizedTest
  @ValueSource(longs = {40_000, 1 << 30})
  void theMapShrinksAfterTheWholeVolumeIsTrimmed(long mapCacheBytes) throws IOException {
    Rig rig = open(1, WIDE, mapCacheBytes);
    write(rig, LongStream.range(0, 3000).map(page -> page * 101 * PAGE));
    rig.flush();
    long wholeBytes = rig.volume.map().wholeBytes();
    rig.call(done -> rig.volume.discard(0, rig.volume.sizeBytes(), done));
    rig.world.runFor(1000);
    assertThat(rig.volume.map().wholeBytes()).isLessThan(wholeBytes / 4);
    assertThat(rig.volume.map().memoryBytes()).isLessThan(wholeBytes / 4);
    rig.cutPower();
    rig.open();
    assertThat(rig.volume.status().liveBytes()).isZero();
  }

  /** A checkpoint may have given it a place by then that is not written yet. */
  @Test
  void aLeafThatHasComeInSinceItWasAskedForIsNotRead() throws IOException {
    Rig rig = open(1, FEW_LEAVES, 1);
    rig.fill();
    rig.close();
    OpenArray array =
        new Opener(OpenMode.READ_WRITE, rig.world.environment())
            .open(rig.without(), false, (parts, _) -> parts);
    rig.volume = new Volume(array);
    rig.world.runFor(200);
    LeafHold hold = new LeafHold(array.log().stripes(), array.log().map());
    hold.add(0);
    assertThat(hold.isReady()).isFalse();

    rig.write(0, new byte[PAGE]);
    rig.drives.forEach(drive -> drive.hang(1000));
    CompletableFuture<Boolean> ready = new CompletableFuture<>();
    hold.read(() -> ready.complete(true));
    assertThat(ready).isDone();
  }

  @Test
  void aWriteOutlastsAPassingFailureToReadItsLeaf() throws IOException {
    Rig rig = open(1, FEW_LEAVES, 1);
    rig.fill();
    rig.close();
    rig.open();
    long row = rowOfFirstLeaf(rig, rig.label().log().checkpoint().map());
    rig.drives.forEach(drive -> drive.unreadablePages.add(row));
    var outcome =
        Futures.of(done -> rig.volume.write(0, MemorySegment.ofArray(Rig.noise(1, PAGE)), done));
    // The first try reads the cell, and then its row.
    rig.world.runUntil(
        () -> rig.volume.status().members().stream().anyMatch(one -> one.readErrors() > 2));
    rig.drives.forEach(drive -> drive.unreadablePages.clear());
    assertThat(rig.world.await(outcome)).isEmpty();
    rig.world.runFor(2000);
    assertThat(rig.volume.status().problem()).isNull();
    assertThat(rig.read(0, PAGE)).isEqualTo(Rig.noise(1, PAGE));
  }

  @Test
  void aJournalBeyondRepairIsWrittenAgainFromMemoryOrElseNeedsSalvage() throws IOException {
    Rig rig = open(1, FEW_LEAVES, 1 << 30);
    write(rig, LongStream.range(0, 8).map(leaf -> leaf * LEAF_BYTES));
    rig.close();
    rig.open();
    new Decay(rig)
        .scrambleRow(rowOfFirstLeaf(rig, rig.label().log().checkpoint().journal().root()));
    rig.scrub();
    rig.close();
    rig.open();
    verify(rig);
    rig.close();

    new Decay(rig)
        .scrambleWithParity(rowOfFirstLeaf(rig, rig.label().log().checkpoint().journal().root()));
    assertThatIOException().isThrownBy(rig::open).withMessageContaining("--salvage");
    assertThat(rig.check(rig.without()).damage()).anyMatch(line -> line.contains("journal"));
  }

  @Test
  void aSalvageWithoutTheJournalsRootKeepsWhatTheLeavesHave() throws IOException {
    Rig rig = open(1, FEW_LEAVES, 1 << 30);
    write(rig, LongStream.range(0, 64).map(page -> page * PAGE));
    rig.close();
    rig.open();
    write(rig, LongStream.of(LEAF_BYTES));
    rig.close();
    Checkpoint.Root root = rig.label().log().checkpoint().journal().root();
    new Decay(rig).scrambleWithParity(MapEntry.memberPage(root.entry()));
    rig.open(rig.without(), OpenMode.SALVAGE);
    assertThat(Arrays.mismatch(rig.read(0, PAGE), Rig.noise(seeds.get(0L), PAGE))).isNegative();
  }

  @Test
  void lostPagesAreCountedThoughTheirLeavesAreNotReadAtTheOpening() throws IOException {
    Rig rig = open(1, FEW_LEAVES, 1);
    byte[] content = rig.fill();
    Decay decay = new Decay(rig);
    decay.scrambleRow(decay.find(content, 1000).page());
    long lostPages = rig.scrub().lostPages();
    rig.close();
    rig.open();
    assertThat(rig.volume.status().lostPages()).isPositive().isEqualTo(lostPages);
    rig.cutPower();
    rig.open();
    rig.world.runUntil(() -> rig.volume.status().lostPages() == lostPages);
  }

  @ParameterizedTest
  @EnumSource
  void arraysOfEverySizeHaveRoomForAJournal(Level level) {
    for (int members : new int[] {4, 6, 32}) {
      for (long bytes = 64L << 20; bytes <= 1L << 48; bytes += bytes / 7) {
        Blueprint blueprint = Blueprint.of(new CreateOptions("a", level, 0.2), members);
        Geometry geometry = Geometry.forMember(bytes);
        long pages = blueprint.checkedVolumePages(geometry);
        Room room = Room.of(geometry, blueprint.layout(), pages);
        assertThat(room.keepsCopies()).isTrue();
        // Released arrays are filled up to that count.
        assertThat(room.checkpoints().segments())
            .isEqualTo(
                Room.withoutCopies(geometry, blueprint.layout(), pages).checkpoints().segments());
        assertThat(room.checkpoints().journalRecords())
            .isGreaterThanOrEqualTo(Math.min(16 * PageMap.leafCount(pages), 1 << 25));
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void everyReserveThatIsAcceptedLeavesRoomForSecondCopies(Level level) {
    List<Geometry> geometries =
        new ArrayList<>(List.of(Geometry.forMember(64L << 20), Geometry.forMember(1L << 40)));
    for (int column = 13; column < 33; column++) {
      geometries.add(new Geometry(column, 24, 40, 5));
    }
    int members = level == Level.MIRROR ? 4 : 5;
    int accepted = 0;
    for (Geometry geometry : geometries) {
      for (int percent = 1; percent < 90; percent++) {
        Blueprint blueprint = Blueprint.of(new CreateOptions("a", level, percent / 100.0), members);
        long pages;
        try {
          pages = blueprint.checkedVolumePages(geometry);
        } catch (IllegalArgumentException _) {
          continue;
        }
        accepted++;
        assertThat(Room.of(geometry, blueprint.layout(), pages).keepsCopies())
            .as("%s at %d%%", geometry, percent)
            .isTrue();
      }
    }
    assertThat(accepted).isGreaterThan(200);
  }
}
