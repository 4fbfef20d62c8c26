package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.StreamKind;
import org.wearaid.array.member.LabelCopies;
import org.wearaid.erasure.Level;

/**
 * One bad page beyond the level's tolerance, on each written page of a small array in turn. The
 * property {@code everyRow} takes them all; otherwise every structure is hit, and a sample of the
 * rest.
 */
class BadRowTest {
  private static final boolean EVERY_ROW = Boolean.getBoolean("everyRow");
  private static final int PAGE = Rig.PAGE;

  /** An array with two leaves and more, a journal, and trims and cleaning behind it. */
  private record Stopped(
      Rig rig,
      @SuppressWarnings("ArrayRecordComponent") byte[] content,
      List<VolatileStore> images) {
    static Stopped of(Rig rig, byte[] content) {
      return new Stopped(
          rig, content, rig.drives.stream().map(drive -> drive.store.copy()).toList());
    }

    static Stopped make(Level level, int members, Geometry geometry, boolean crashes)
        throws IOException {
      Rig rig = new Rig(new World(7), level, members, geometry);
      rig.create(0.52);
      rig.open();
      byte[] content = rig.fill();
      rig.churn(content, content.length / PAGE);
      rig.close();
      rig.open();
      rig.churn(content, 5);
      rig.close();
      rig.open();
      for (int round = 0; crashes && (round < 6 || !hasSummaryToReplay(rig)); round++) {
        assertThat(round).isLessThan(50);
        rig.churn(content, 1 + rig.world.random.nextInt(geometry.segmentPages(rig.layout) / 2));
        int at = rig.world.random.nextInt(content.length / PAGE - 2) * PAGE;
        rig.call(done -> rig.volume.discard(at, 2 * PAGE, done));
        Arrays.fill(content, at, at + 2 * PAGE, (byte) 0);
        rig.flush();
        rig.world.runFor(round < 5 ? 0 : 2500);
      }
      if (!crashes) {
        rig.close();
        assertThat(rig.label().log().checkpoint().journal().isEmpty()).isFalse();
      }
      rig.cutPower();
      return of(rig, content);
    }

    private static boolean hasSummaryToReplay(Rig rig) throws IOException {
      return !RowDamage.rowsOf(RowDamage.Target.REPLAYED_SUMMARY, rig, rig.drives, rig.label())
          .isEmpty();
    }

    void reset() {
      rig.kill();
      for (int slot = 0; slot < images.size(); slot++) {
        rig.drives.get(slot).store = images.get(slot).copy();
        rig.drives.get(slot).unreadablePages.clear();
      }
    }

    Set<Long> rows(boolean all) throws IOException {
      reset();
      Set<Long> rows = new TreeSet<>();
      for (RowDamage.Target target : RowDamage.Target.values()) {
        List<Long> some = new ArrayList<>(RowDamage.rowsOf(target, rig, rig.drives, rig.label()));
        Collections.shuffle(some, rig.world.random);
        rows.addAll(all ? some : some.subList(0, Math.min(3, some.size())));
      }
      return rows;
    }

    /** With {@code absent} -1 no member is missing. */
    void spoil(long row, List<Integer> slots, int absent, boolean unreadable) {
      reset();
      List<SimulatedDrive> spoiled = slots.stream().map(rig.drives::get).toList();
      try {
        RowDamage damage = new RowDamage(rig, content, row, spoiled, unreadable);
        rig.world.shuffleMapCache();
        rig.openWithout(absent);
        damage.restore();
        rig.world.runFor(1500);
        rig.cutPower();
        rig.openWithout(absent);
        assertThat(damage.check()).isEmpty();
      } catch (IOException | AssertionError e) {
        throw new AssertionError(
            "page %d of %s, without %d, unreadable %s".formatted(row, slots, absent, unreadable),
            e);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aDegradedRaid5LosesAtMostTheRow(boolean crashes) throws IOException {
    Stopped array = Stopped.make(Level.RAID5, 4, new Geometry(32, 40, 32, 8), crashes);

    for (long row : array.rows(EVERY_ROW)) {
      for (int bad = 0; bad < 4; bad++) {
        int absent = (bad + 1 + array.rig().world.random.nextInt(3)) % 4;
        if (EVERY_ROW || array.rig().world.random.nextBoolean()) {
          array.spoil(row, List.of(bad), absent, false);
          array.spoil(row, List.of(bad), absent, true);
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aMirrorLosesAtMostTheRow(boolean crashes) throws IOException {
    Stopped array = Stopped.make(Level.MIRROR, 2, new Geometry(48, 56, 32, 12), crashes);
    for (long row : array.rows(EVERY_ROW)) {
      for (boolean unreadable : new boolean[] {false, true}) {
        array.spoil(row, List.of(0, 1), -1, unreadable);
        array.spoil(row, List.of((int) row % 2), (int) (row + 1) % 2, unreadable);
      }
    }
  }

  /** Only in these do records fill the room that they have beside their echoes. */
  @ParameterizedTest
  @CsvSource({"RAID6,6", "PMDS,5"})
  void theLongestCommitsLoseAtMostTheRow(Level level, int members) throws IOException {
    Stopped array = Stopped.make(level, members, new Geometry(128, 32, 128, 128), true);
    for (long row : array.rows(false)) {
      array.spoil(row, List.of(0, 1, 2, 3), 4, row % 2 == 0);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"RAID5", "MIRROR"})
  void aReleasedArrayIsAsSafeOnceItHasBeenServed(Level level) throws IOException {
    Rig rig = new Rig(new World(1), level, 4, Fixture.GEOMETRY);
    byte[] content = Fixture.of(level).load(1, rig);
    rig.created = MemberInspector.describe(rig.label(), LabelCopies.COPIES);
    rig.open();
    rig.world.runFor(500);
    rig.cutPower();
    assertThat(rig.label().extensions().safeguards().checkpointHasParity()).isTrue();
    Stopped array = Stopped.of(rig, content);
    for (long row : array.rows(EVERY_ROW)) {
      array.spoil(row, List.of(0, 1, 2, 3), -1, false);
    }
  }

  /**
   * Writes repeat what the pages hold, so only a page whose old place was discarded can be lost.
   */
  @Test
  void aCrashInTheMidstOfCleaningLeavesTheMovedPagesAsSafe() throws IOException {
    Rig rig = Rig.open(Level.RAID5, 4);
    byte[] content = rig.fill();
    rig.churn(content, 3000);
    rig.flush();
    int hits = 0;
    for (int round = 0; round < 12; round++) {
      for (int i = 0; i < 150; i++) {
        int at = rig.world.random.nextInt(content.length / PAGE) * PAGE;
        rig.write(at, Arrays.copyOfRange(content, at, at + PAGE));
      }
      rig.world.runFor(100);
      rig.cutPower();
      Stopped array = Stopped.of(rig, content);
      CommitRecord last =
          new Decay(rig)
              .records().stream()
                  .filter(r -> r.stream() == StreamKind.CLEANER && !r.isSummary())
                  .reduce(null, (_, later) -> later);
      if (last != null) {
        hits++;
        array.spoil(new Decay(rig).cellOf(last).page(), List.of(0, 1), -1, false);
      }
      array.reset();
      rig.open();
    }
    assertThat(hits).isPositive();
  }
}
