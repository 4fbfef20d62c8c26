package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.wearaid.array.Rig.PAGE;

import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.array.CacheStatus.State;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.tier.admit.AdmitPolicy;
import org.wearaid.array.tier.admit.Thresholds;
import org.wearaid.block.Allocation;
import org.wearaid.erasure.Level;
import org.wearaid.model.tier.CacheMode;

/** {@link PowerCutTest} has the cuts at every step. */
class CacheTest {
  private static final Geometry CACHE = new Geometry(24, 21, 32, 8);
  private static final int HOT_BYTES = 40 * PAGE;

  private Rig rig;
  private byte[] content;
  private List<Drive> cache;

  @BeforeEach
  void fillTheArray() throws IOException {
    rig = Rig.open(Level.RAID6, 4);
    rig.volume.configure(settings -> settings.withCacheAdmit(AdmitPolicy.LRU, null));
    content = rig.fill();
  }

  private void addCache(int driveCount) throws IOException {
    cache = Stream.generate(() -> rig.addCacheDrive(CACHE)).limit(driveCount).toList();
    rig.volume.addCache(cache, CACHE);
    rig.world.runFor(300);
  }

  private void overwriteHotPages() throws IOException {
    System.arraycopy(rig.store(0, HOT_BYTES), 0, content, 0, HOT_BYTES);
  }

  private void addDirtyCache() throws IOException {
    addCache(2);
    overwriteHotPages();
    assertThat(status().dirtyBytes()).isEqualTo(HOT_BYTES);
  }

  private List<Drive> with(List<Drive> others) {
    return Stream.concat(rig.without().stream(), others.stream()).toList();
  }

  private CacheStatus status() {
    return rig.volume.cache();
  }

  private void awaitState(State state) {
    rig.world.runUntil(() -> status().state() == state);
  }

  private void assertRefused(List<Drive> cacheDrives) {
    assertThatIOException()
        .isThrownBy(() -> rig.open(with(cacheDrives), OpenMode.READ_WRITE))
        .withMessageContaining("abandon-cache");
  }

  @Test
  void mirroredCacheAbsorbsOverwritesAndLimitsWhatTheArrayCanLose() throws IOException {
    addDirtyCache();
    long userBytes = rig.volume.traffic().userBytes();
    for (int i = 0; i < 20; i++) {
      overwriteHotPages();
    }

    assertThat(rig.volume.traffic().userBytes()).isEqualTo(userBytes);
    assertThat(status().state()).isEqualTo(State.WRITE_BACK);
    assertThat(status().writeHitBytes()).isEqualTo(20L * HOT_BYTES);
    assertThat(status().isLessRedundant()).isTrue();
    assertThat(rig.volume.status().failuresTolerated()).isOne();
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void singleDriveWritesThroughAndMayBeLost() throws IOException {
    addCache(1);
    overwriteHotPages();
    assertThat(status().state()).isEqualTo(State.WRITE_THROUGH);
    assertThat(rig.volume.status().failuresTolerated()).isEqualTo(2);

    rig.cutPower();
    rig.open();

    assertThat(status().state()).isEqualTo(State.MISSING);
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void adviceOnACacheDriveNamesItsOwnSlotAndNoMembers() throws IOException {
    addCache(1);
    assertThatIOException()
        .isThrownBy(() -> rig.volume.cacheArray().fail(0))
        .withMessageContaining("replace cache0 NEW");
  }

  @Test
  void singleDriveWritesBackOnlyByOrder() throws IOException {
    addCache(1);
    rig.volume.configure(settings -> settings.withCacheMode(CacheMode.UNSAFE_WRITE_BACK));
    rig.world.runFor(300);
    overwriteHotPages();

    assertThat(status().dirtyBytes()).isEqualTo(HOT_BYTES);
    assertThat(rig.volume.status().failuresTolerated()).isZero();
  }

  @Test
  void cacheIsWarmAfterAStopUnlessTheArrayWasWrittenWithoutIt() throws IOException {
    addCache(1);
    var _ = rig.read(0, HOT_BYTES);
    rig.world.runFor(300);
    rig.close();
    rig.open(with(cache), OpenMode.READ_WRITE);
    var _ = rig.read(0, HOT_BYTES);
    assertThat(status().readHitBytes()).isEqualTo(HOT_BYTES);

    rig.close();
    rig.open();
    overwriteHotPages();
    rig.close();
    rig.open(with(cache), OpenMode.READ_WRITE);

    assertThat(status().cachedBytes()).isZero();
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void membersServeStaleDataOnlyByOrderOnceADirtyCacheIsLost() throws IOException {
    byte[] stale = content.clone();
    addDirtyCache();
    rig.cutPower();

    assertRefused(List.of());
    assertThat(rig.check(rig.without()).cache().isNeeded()).isTrue();
    assertThat(rig.check(rig.without()).status().failuresTolerated()).isNegative();
    assertThat(rig.check(with(cache)).status().failuresTolerated()).isOne();
    Opener opener = new Opener(OpenMode.READ_WRITE, rig.world.environment());
    assertThatIOException()
        .isThrownBy(() -> opener.abandonCache(with(cache)))
        .withMessageContaining("nothing need be lost");
    opener.abandonCache(rig.without());

    rig.open(with(cache), OpenMode.READ_WRITE);
    assertThat(status()).isNull();
    assertThat(rig.volume.status().ignored()).hasSize(2).allMatch(line -> line.contains("former"));
    assertThat(rig.readAll()).isEqualTo(stale);
  }

  @Test
  void halfOfTheCacheThatMissedWritesIsRefused() throws IOException {
    addDirtyCache();
    rig.volume.configure(settings -> settings.withCacheMode(CacheMode.UNSAFE_WRITE_BACK));
    rig.cacheDrives.getFirst().dieAfter(0);
    overwriteHotPages();
    rig.cutPower();
    rig.cacheDrives.getFirst().revive();

    assertRefused(cache.subList(0, 1));
    rig.open(with(cache.subList(0, 1)), OpenMode.SALVAGE);
    assertThat(rig.hasEvent("older content")).isTrue();
    rig.close();

    rig.open(with(cache.subList(1, 2)), OpenMode.READ_WRITE);
    assertThat(rig.readAll()).isEqualTo(content);
  }

  private void startOverWithAMirror() throws IOException {
    rig = Rig.open(Level.MIRROR, 2);
    rig.volume.configure(settings -> settings.withCacheAdmit(AdmitPolicy.LRU, null));
    content = rig.fill();
  }

  private List<Drive> cacheAndHalf(int slot) {
    return Stream.concat(Stream.of(rig.drive(slot)), cache.stream()).toList();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void halfOfAMirrorThatMissedWritesIsRefusedWithTheCache(boolean diesInService)
      throws IOException {
    startOverWithAMirror();
    addDirtyCache();
    if (diesInService) {
      rig.drives.getFirst().dieAfter(0);
    } else {
      rig.close();
      rig.open(cacheAndHalf(1), OpenMode.READ_WRITE);
    }
    content = rig.fill();
    rig.world.runFor(300);
    rig.cutPower();
    rig.drives.getFirst().revive();
    long changeCount = rig.changeCount();

    assertThatIOException()
        .isThrownBy(() -> rig.open(cacheAndHalf(0), OpenMode.READ_WRITE))
        .withMessageContaining("missed writes");

    assertThat(rig.changeCount()).isEqualTo(changeCount);
    rig.open(with(cache), OpenMode.READ_WRITE);
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void halfOfAMirrorThatNeedsNoCacheLeavesTheOtherHalfsDirtyPagesAlone() throws IOException {
    startOverWithAMirror();
    addCache(2);
    rig.close();
    rig.open(cacheAndHalf(1), OpenMode.READ_WRITE);
    overwriteHotPages();
    rig.close();

    rig.open(cacheAndHalf(0), OpenMode.READ_WRITE);
    assertThat(status().state()).isEqualTo(State.MISSING);
    rig.close();

    rig.open(cacheAndHalf(1), OpenMode.READ_WRITE);
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void reusedCacheDrivesReplayNothing() throws IOException {
    addDirtyCache();
    rig.cutPower();
    rig.create(0.5);
    rig.open();
    rig.volume.addCache(cache, CACHE);
    rig.cutPower();
    rig.open(with(cache), OpenMode.READ_WRITE);

    assertThat(status().cachedBytes()).isZero();
    assertThat(rig.readAll()).isEqualTo(new byte[content.length]);
  }

  @Test
  void cacheThatLosesItsRedundancyIsDrainedAndThenBypassed() throws IOException {
    addDirtyCache();
    rig.cacheDrives.getFirst().dieAfter(0);
    overwriteHotPages();
    awaitState(State.WRITE_THROUGH);
    assertThat(rig.volume.cacheArray().upkeep().events().getLast().text())
        .startsWith("cache: slot 0");

    rig.cacheDrives.getLast().dieAfter(0);
    overwriteHotPages();
    awaitState(State.BYPASSED);

    assertThat(rig.volume.status().state()).isEqualTo(ArrayStatus.State.HEALTHY);
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void cacheThatDiesWithDirtyPagesStopsWritesAndLosesNothingOnceItIsBack() throws IOException {
    addDirtyCache();
    rig.cacheDrives.forEach(drive -> drive.dieAfter(0));
    assertThatIOException().isThrownBy(() -> rig.read(0, PAGE));
    awaitState(State.FAILED);
    assertThatIOException().isThrownBy(() -> rig.store(HOT_BYTES, PAGE));

    rig.kill();
    rig.cacheDrives.forEach(SimulatedDrive::revive);
    rig.open(with(cache), OpenMode.READ_WRITE);
    assertThat(rig.readAll()).isEqualTo(content);
  }

  /** Wherever the volume's page lies. */
  private void spoilInCache(int page, List<SimulatedDrive> drives) {
    byte[] wanted = Arrays.copyOfRange(content, page * PAGE, (page + 1) * PAGE);
    for (SimulatedDrive drive : drives) {
      int place =
          IntStream.range(0, drive.store.pageCount())
              .filter(each -> Arrays.equals(drive.store.read(each), wanted))
              .findFirst()
              .orElseThrow();
      drive.store.damage(place, Rig.noise(place, PAGE));
    }
  }

  @Test
  void dirtyPageThatCannotBeReadStaysAnErrorAfterTheCacheIsRemoved() throws IOException {
    addDirtyCache();
    spoilInCache(3, rig.cacheDrives);

    rig.volume.removeCache();
    rig.cutPower();
    rig.open();

    assertThatIOException().isThrownBy(() -> rig.read(3 * PAGE, PAGE));
    assertThat(rig.volume.status().lostPages()).isOne();
    rig.write(3 * PAGE, Arrays.copyOfRange(content, 3 * PAGE, 4 * PAGE));
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void checkFindsAndScrubRepairsAWrongPageOfTheCache() throws IOException {
    addDirtyCache();
    rig.close();
    spoilInCache(3, rig.cacheDrives.subList(1, 2));
    assertThat(rig.check(with(cache)).cache().found().wrongPages()).containsExactly(0L, 1L);

    rig.open(with(cache), OpenMode.READ_WRITE);
    var _ = rig.scrub();
    rig.world.runUntil(() -> rig.volume.cacheArray().upkeep().scrub() == null);
    rig.close();

    assertThat(rig.check(with(cache)).cache().found().wrongPages()).containsExactly(0L, 0L);
  }

  @Test
  void pageThatOnlyTheCacheHasIsNoHoleAndATrimmedOneIs() throws IOException {
    rig.call(done -> rig.volume.discard(0, rig.volume.sizeBytes(), done));
    addCache(2);
    var _ = rig.store(2 * PAGE, 3 * PAGE);
    rig.call(done -> rig.volume.discard(4 * PAGE, PAGE, done));

    StringBuilder pages = new StringBuilder();
    rig.call(
        done ->
            rig.volume.extents(
                0,
                6 * PAGE,
                (lengthBytes, allocation) -> {
                  pages.append(
                      (allocation == Allocation.HOLE ? "." : "x")
                          .repeat((int) (lengthBytes / PAGE)));
                  return true;
                },
                done));

    assertThat(status().dirtyBytes()).isEqualTo(2 * PAGE);
    assertThat(pages).hasToString("..xx..");
    assertThat(rig.volume.status().liveBytes()).isEqualTo(2 * PAGE);
  }

  @Test
  void splitKeepsTheTwoKindsOfMissApart() throws IOException {
    addCache(2);
    rig.volume.configure(s -> s.withCacheAdmit(AdmitPolicy.SPLIT, new Thresholds(0, 1)));
    var _ = rig.read(HOT_BYTES, HOT_BYTES);
    overwriteHotPages();
    rig.world.runFor(300);

    assertThat(status().cachedBytes()).isEqualTo(HOT_BYTES);
    assertThat(status().dirtyBytes()).isEqualTo(HOT_BYTES);
  }

  /** The drives' clock moves in steps far above the paper's target. */
  @Test
  void scanIsTurnedAwayOnSlowDrivesUnlessTheTargetIsOutOfReach() throws IOException {
    addCache(2);
    rig.volume.configure(s -> s.withCacheAdmit(AdmitPolicy.SPLIT, null));
    assertThat(readThresholdAfterScans()).isLessThan(0.5);

    rig.volume.configure(s -> s.withCacheLatency(Duration.ofNanos(1000)));
    assertThat(readThresholdAfterScans()).isOne();
  }

  private double readThresholdAfterScans() throws IOException {
    for (int i = 0; i < 200; i++) {
      int offsetBytes = i * 16 % (content.length / PAGE - 16) * PAGE;
      rig.media().forEach(drive -> drive.hang(1));
      var _ = rig.read(offsetBytes, 16 * PAGE);
    }
    return status().readThreshold();
  }
}
