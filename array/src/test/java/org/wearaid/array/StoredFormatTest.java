package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.array.format.Label;
import org.wearaid.erasure.Level;

class StoredFormatTest {
  @ParameterizedTest
  @EnumSource
  void arraysOfEveryFormatOpenWholeWithAnyMemberMissingAndTakeWrites(Level level)
      throws IOException {
    Fixture fixture = Fixture.of(level);
    for (int version = 1; version <= Label.FORMAT_VERSION; version++) {
      for (int absent = -1;
          absent < (level == Level.STRIPE ? 0 : fixture.memberCount());
          absent++) {
        Rig rig = new Rig(new World(1), level, fixture.memberCount(), Fixture.GEOMETRY);
        byte[] content = fixture.load(version, rig);
        assertThat(Fixture.hasMuchToReplay(rig)).isTrue();
        rig.openWithout(absent);
        assertThat(rig.readAll()).isEqualTo(content);
        rig.churn(content, 1000);
        assertThat(rig.readAll()).isEqualTo(content);
        assertThat(rig.volume.status().members()).allMatch(member -> member.readErrors() == 0);
      }
    }
  }

  @Test
  void labelExtensionsKeepTheirMeaning() throws IOException {
    Rig rig = UpkeepFixture.blankRig();
    rig.addDrive();
    rig.addDrive();
    byte[] content = Fixture.load("/format-1/upkeep.gz", rig);
    int lostAt = UpkeepFixture.LOST_PAGE * Rig.PAGE;
    rig.open();

    Upkeep upkeep = rig.volume.upkeep();
    assertThat(upkeep.settings()).isEqualTo(UpkeepFixture.SETTINGS);
    assertThat(upkeep.lost()).containsExactly(new Upkeep.Extent(lostAt, Rig.PAGE));
    assertThat(upkeep.lastScrub().lostPages()).isOne();
    assertThat(upkeep.scrub()).isNotNull();
    assertThat(rig.hasEvent("rebuild of slot 1 (drive4) resumed")).isTrue();
    assertThat(rig.hasEvent("slot 1 (drive1) is failed by order")).isTrue();
    assertThat(rig.volume.status().members().getLast().state())
        .isEqualTo(ArrayStatus.MemberState.SPARE);

    rig.write(lostAt, Arrays.copyOfRange(content, lostAt, lostAt + Rig.PAGE));
    rig.awaitRebuilds();
    rig.close();
    rig.openWithout(0, 1, 2, 5);
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void wearAgesAndVerticalParityKeepTheirMeaning() throws IOException {
    Rig rig = AgedFixture.blankRig();
    byte[] content = Fixture.load("/format-1/aged.gz", rig);
    rig.open(rig.without(), OpenMode.READ_ONLY);
    rig.world.runFor(3000);
    assertThat(rig.volume.upkeep().settings()).isEqualTo(AgedFixture.SETTINGS);
    assertThat(rig.volume.wear().members())
        .extracting(WearReport.Member::dummyBytesWritten)
        .containsExactly(491_520L, 221_184L, 0L);
    assertThat(rig.volume.wear().members().getLast().lifeUsed()).isCloseTo(0.3, within(0.01));
    assertThat(rig.volume.retention().oldestData())
        .isBetween(AgedFixture.AGE, AgedFixture.AGE.plusMinutes(1));
    assertThat(rig.volume.retention().verticalParityPages()).isEqualTo(54);
    rig.close();

    // With a member away, only the stored vertical parity can return these.
    rig.drives.getFirst().spoil(AgedFixture.UNREADABLE_PAGE, 6, true);
    rig.open(rig.without(1), OpenMode.READ_ONLY);
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void cachedPagesAndTheirLinkKeepTheirMeaning() throws IOException {
    Rig rig = CachedFixture.blankRig();
    rig.addDrive();
    rig.addDrive();
    byte[] content = Fixture.load("/format-1/cached.gz", rig);
    assertThatIOException().isThrownBy(() -> rig.openWithout(2, 3)).withMessageContaining("cache");

    rig.open();
    assertThat(rig.volume.upkeep().settings()).isEqualTo(CachedFixture.SETTINGS);
    assertThat(rig.volume.cache().dirtyBytes()).isEqualTo(CachedFixture.DIRTY_BYTES);
    assertThat(rig.volume.cache().cachedBytes())
        .isEqualTo(CachedFixture.DIRTY_BYTES + CachedFixture.CLEAN_BYTES);
    assertThat(rig.readAll()).isEqualTo(content);

    rig.volume.removeCache();
    rig.close();
    rig.openWithout(2, 3);
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 1 << 30})
  void theJournalKeepsItsMeaning(long mapCacheBytes) throws IOException {
    Rig rig = JournalFixture.blankRig();
    byte[] content = Fixture.load("/format-1/journal.gz", rig);
    assertThat(rig.label().log().checkpoint().journal().endPage()).isGreaterThan(1);
    rig.world.mapCacheBytes = mapCacheBytes;
    rig.openWithout(0);
    assertThat(Arrays.mismatch(rig.readAll(), content)).isNegative();
    rig.churn(content, 200);
    rig.close();
    rig.open();
    assertThat(Arrays.mismatch(rig.readAll(), content)).isNegative();
  }
}
