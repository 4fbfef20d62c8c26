package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.wearaid.array.Rig.PAGE;

import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.tier.admit.AdmitPolicy;
import org.wearaid.erasure.Level;
import org.wearaid.model.tier.CacheMode;

/** A drive of either tier drops, and the power goes as soon as something depends on that. */
class CacheTokenTest {
  private static final Geometry CACHE = new Geometry(24, 21, 32, 8);
  private static final int HOT_BYTES = 40 * PAGE;

  private Rig rig;
  private List<Drive> cache;
  private byte[] hot;

  private void startDirty(long seed) throws IOException {
    rig = Rig.open(new World(seed), Level.MIRROR, 2);
    rig.volume.configure(
        s -> s.withCacheAdmit(AdmitPolicy.LRU, null).withCacheMode(CacheMode.UNSAFE_WRITE_BACK));
    cache = List.of(rig.addCacheDrive(CACHE), rig.addCacheDrive(CACHE));
    rig.volume.addCache(cache, CACHE);
    rig.world.runFor(300);
    rig.world.shuffleSchedule();
    hot = rig.store(0, HOT_BYTES);
    assertThat(rig.volume.cache().dirtyBytes()).isEqualTo(HOT_BYTES);
  }

  private void open(List<Drive> members, List<Drive> cacheDrives) throws IOException {
    rig.open(Stream.concat(members.stream(), cacheDrives.stream()).toList(), OpenMode.READ_WRITE);
  }

  private void assertRefusedAfterACut(List<Drive> members, List<Drive> cacheDrives) {
    rig.cutPower();
    rig.media().forEach(SimulatedDrive::revive);
    assertThatIOException()
        .isThrownBy(() -> open(members, cacheDrives))
        .withMessageContaining("missed writes");
    rig.kill();
  }

  /** Part of a page that the cache lacks goes to the members. */
  private byte[] storePastTheCache() throws IOException {
    return rig.store(HOT_BYTES, 512);
  }

  @Test
  void halfThatMissedAFlushIsRefusedAtOnce() throws IOException {
    for (int seed = 0; seed < 20; seed++) {
      startDirty(seed);
      rig.drives.getFirst().dieAfter(0);
      byte[] missed = storePastTheCache();

      assertRefusedAfterACut(rig.without(1), cache);
      open(rig.without(0), cache);
      assertThat(rig.read(HOT_BYTES, missed.length)).isEqualTo(missed);
    }
  }

  @Test
  void halfThatMissedAWriteBackIsRefusedOnceAPageIsClean() throws IOException {
    startDirty(1);
    rig.drives.getFirst().dieAfter(0);
    rig.volume.drainCache();
    rig.world.runUntil(() -> rig.volume.cache().dirtyBytes() < HOT_BYTES);

    assertRefusedAfterACut(rig.without(1), cache);
    open(rig.without(0), cache);
    assertThat(rig.read(0, HOT_BYTES)).isEqualTo(hot);
  }

  @Test
  void halfThatMissedATrimIsRefusedOnceTheDirtyPageIsDropped() throws IOException {
    startDirty(1);
    rig.drives.getFirst().dieAfter(0);
    rig.call(done -> rig.volume.writeZeroes(0, PAGE, false, done));
    assertThat(rig.volume.cache().dirtyBytes()).isEqualTo(HOT_BYTES - PAGE);

    assertRefusedAfterACut(rig.without(1), cache);
  }

  @Test
  void halfThatDropsAtAnyLabelOfTheOpeningIsRefused() throws IOException {
    for (int requests = 0; ; requests++) {
      startDirty(1);
      rig.close();
      SimulatedDrive half = rig.drives.getFirst();
      half.dieAfter(requests);
      open(rig.without(), cache);
      boolean hasOutlivedTheOpening = !half.dead;
      half.dieAfter(0);
      var _ = storePastTheCache();

      assertRefusedAfterACut(rig.without(1), cache);
      if (hasOutlivedTheOpening) {
        return;
      }
    }
  }

  @Test
  void cacheDriveThatMissedAFlushIsRefusedAtOnce() throws IOException {
    for (int seed = 0; seed < 20; seed++) {
      startDirty(seed);
      rig.cacheDrives.getFirst().dieAfter(seed % 2);
      hot = rig.store(0, HOT_BYTES);

      assertRefusedAfterACut(rig.without(), cache.subList(0, 1));
      open(rig.without(), cache.subList(1, 2));
      assertThat(rig.read(0, HOT_BYTES)).isEqualTo(hot);
    }
  }

  @Test
  void cacheDriveThatDropsDuringARenewalIsRefused() throws IOException {
    for (int requests = 0; requests < 12; requests++) {
      startDirty(requests);
      rig.drives.getFirst().dieAfter(0);
      rig.cacheDrives.getFirst().dieAfter(requests);
      var _ = storePastTheCache();
      rig.cacheDrives.getFirst().dieAfter(0);
      hot = rig.store(0, HOT_BYTES);

      assertRefusedAfterACut(rig.without(0), cache.subList(0, 1));
      assertRefusedAfterACut(rig.without(1), cache.subList(1, 2));
      open(rig.without(0), cache.subList(1, 2));
      assertThat(rig.read(0, HOT_BYTES)).isEqualTo(hot);
    }
  }

  @Test
  void flushDoesNotWaitForATokenThatADeadCacheCannotTake() throws IOException {
    startDirty(1);
    rig.volume.configure(settings -> settings.withCacheMode(CacheMode.WRITE_THROUGH));
    rig.world.runUntil(() -> rig.volume.cache().state() == CacheStatus.State.WRITE_THROUGH);
    rig.cacheDrives.forEach(drive -> drive.dieAfter(0));
    rig.drives.getFirst().dieAfter(0);

    byte[] stored = storePastTheCache();

    rig.cutPower();
    open(rig.without(0), List.of());
    assertThat(rig.read(HOT_BYTES, stored.length)).isEqualTo(stored);
  }
}
