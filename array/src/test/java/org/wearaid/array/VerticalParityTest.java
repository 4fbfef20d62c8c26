package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.wearaid.array.Rig.PAGE;

import java.io.IOException;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.VerticalShape;
import org.wearaid.erasure.Level;
import org.wearaid.model.wear.RetentionPolicy;

class VerticalParityTest {
  /** Three stripes to a column. */
  private static final Geometry MIDDLING = new Geometry(260, 16, 32, 32);

  private static final Geometry FULL_SIZE = new Geometry(8192, 16, 32, 128);

  private Rig rig;
  private byte[] content;

  /** Fills segment 0, which the user stream starts in, and a little of the next. */
  private void fill(Level level, int members, Geometry geometry, Settings settings)
      throws IOException {
    rig = new Rig(new World(1), level, members, geometry);
    rig.settings = settings;
    rig.create(0.8);
    rig.open();
    content = rig.store(0, (geometry.segmentPages(rig.layout) + 1L) * PAGE);
    rig.awaitRest();
  }

  private static Settings immediate(int parities) {
    return Settings.DEFAULT.withRetention(RetentionPolicy.IMMEDIATE).withVerticalParities(parities);
  }

  private void spoil(int slot, int row, int count, boolean unreadable) {
    rig.drives.get(slot).spoil(rig.geometry.memberPage(0, row), count, unreadable);
  }

  private byte[] read() throws IOException {
    return rig.read(0, content.length);
  }

  private void assertWhole() throws IOException {
    assertThat(Arrays.mismatch(read(), content)).isEqualTo(-1);
    assertThat(rig.volume.status().lostPages()).isZero();
  }

  @ParameterizedTest
  @CsvSource({"RAID5, IMMEDIATE, true", "RAID5, NONE, false", "PMDS, NONE, false"})
  void deadMemberAndARunOfSixtyFourBadPagesOnFullSizeColumns(
      Level level, RetentionPolicy policy, boolean survives) throws IOException {
    fill(level, level == Level.PMDS ? 4 : 3, FULL_SIZE, immediate(1).withRetention(policy));
    rig.close();
    spoil(1, 1000, 64, true);
    rig.openWithout(0);

    if (survives) {
      assertWhole();
    } else {
      assertThatThrownBy(this::read).isInstanceOf(IOException.class);
    }
  }

  @Test
  void reserveOfFullSizeColumnsCostsUnderTwoPercent() {
    VerticalShape shape = Geometry.forMember(1L << 40).vertical();
    assertThat(shape.stripeCount()).isEqualTo(64);
    assertThat(1 - (double) shape.reserveRow() / shape.columnPages()).isBetween(0.015, 0.02);
  }

  /** The runs lie anywhere: over records, the summary, the parity itself. */
  @ParameterizedTest
  @EnumSource
  void anyRunThatTheParityCoversIsSurvivedWithNoRowParityLeft(Level level) throws IOException {
    SplittableRandom random = new SplittableRandom(level.name().hashCode());
    VerticalShape shape = MIDDLING.vertical();
    for (int parities = 1; parities <= 2; parities++) {
      fill(
          level,
          level == Level.STRIPE || level == Level.MIRROR ? 2 : 4,
          MIDDLING,
          immediate(parities));
      rig.close();
      int[] absent = IntStream.range(0, rig.layout.tolerance(0)).toArray();
      int summaryRow = MIDDLING.summaryRow(rig.layout);
      for (int row :
          new int[] {0, 31, random.nextInt(summaryRow), summaryRow - 1, shape.reserveRow() - 1}) {
        for (boolean unreadable : new boolean[] {true, false}) {
          int slot = random.nextInt(absent.length, rig.drives.size());
          int count = shape.stripeCount() * (unreadable ? parities : 1);
          Runnable restore = new Decay(rig).keep(slot, MIDDLING.memberPage(0, row), count);
          spoil(slot, row, count, unreadable);
          rig.open(rig.without(absent), OpenMode.READ_ONLY);
          assertWhole();
          rig.close();
          restore.run();
        }
      }
    }
  }

  @Test
  void runThatIsTooLongGivesErrorsAndNeverWrongBytes() throws IOException {
    fill(Level.RAID5, 3, MIDDLING, immediate(1));
    rig.close();
    spoil(1, 40, 4, false);
    rig.openWithout(0);
    int failures = 0;
    for (int at = 0; at < content.length; at += PAGE) {
      try {
        assertThat(rig.read(at, PAGE)).isEqualTo(Arrays.copyOfRange(content, at, at + PAGE));
      } catch (IOException lost) {
        failures++;
      }
    }
    // Two rows fall into one stripe, and each has two pages.
    assertThat(failures).isEqualTo(4);
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 247})
  void rebuildUsesItAndTheNewMemberGetsItsOwn(int row) throws IOException {
    fill(Level.RAID5, 3, MIDDLING, immediate(2).withRewriteThreshold(null));
    rig.close();
    spoil(1, row, 6, true);
    rig.openWithout(0);
    rig.volume.replace(0, rig.addDrive(), false);
    rig.awaitRebuilds();
    rig.awaitRest();
    assertThat(rig.volume.retention().verticalParityPages()).isEqualTo(3 * 6);
    rig.close();

    spoil(3, 200, 6, true);
    rig.openWithout(0, 2);
    assertWhole();
  }

  @Test
  void recoveryReadsASegmentThatOnlyItCanRestore() throws IOException {
    fill(Level.RAID5, 3, MIDDLING, immediate(2));
    long sealedAt =
        new Decay(rig)
            .records().stream().filter(CommitRecord::isSummary).findFirst().get().sequence();
    assertThat(rig.label().log().checkpoint().sequence()).isLessThan(sealedAt);
    rig.cutPower();
    spoil(0, MIDDLING.summaryRow(rig.layout), 3, true);
    spoil(0, 0, 3, true);
    rig.openWithout(1);
    assertWhole();
  }

  @ParameterizedTest
  @ValueSource(strings = {"dead row", "parity", "header"})
  void scrubMakesAnewWhatNoLongerAddsUp(String what) throws IOException {
    fill(Level.MIRROR, 2, MIDDLING, immediate(1));
    rig.call(done -> rig.volume.discard(0, 20 * PAGE, done));
    Arrays.fill(content, 0, 20 * PAGE, (byte) 0);
    rig.close();
    rig.open();
    rig.awaitRest();
    VerticalShape shape = MIDDLING.vertical();
    spoil(
        1,
        what.equals("dead row")
            ? 5
            : what.equals("parity") ? shape.reserveRow() : shape.headerRow(),
        1,
        false);

    assertThat(rig.scrub().repairedPages()).isOne();
    assertThat(rig.scrub().repairedPages()).isZero();
    rig.close();
    spoil(1, 100, 3, true);
    rig.openWithout(0);
    assertWhole();
  }

  @Test
  void parityOfAnEarlierLifeIsNotCounted() throws IOException {
    rig = Rig.open(Level.RAID5, 3);
    rig.drives.forEach(drive -> drive.discard = SimulatedDrive.Discard.OLD_CONTENT);
    rig.volume.configure(_ -> immediate(2));
    rig.fill();
    rig.awaitRest();
    assertThat(rig.volume.retention().verticalParityPages()).isPositive();

    rig.volume.configure(settings -> settings.withRetention(RetentionPolicy.NONE));
    for (int round = 0; round < 3; round++) {
      rig.fill();
    }
    rig.close();
    rig.open();
    rig.awaitRest();
    assertThat(rig.volume.retention().verticalParityPages()).isZero();
  }

  @Test
  void noCutLeavesAHeaderWithoutItsParity() throws IOException {
    int withParity = 0;
    for (int steps = 0; steps < 400; steps += 11) {
      rig = Rig.open(new World(steps), Level.RAID5, 3);
      content = rig.store(0, 100 * PAGE);
      rig.volume.configure(_ -> immediate(2));
      rig.world.cutAfter(steps);
      assertThatThrownBy(() -> rig.world.runUntil(() -> false)).isInstanceOf(World.Cut.class);
      withParity += rig.volume.traffic().verticalParityBytes() > 0 ? 1 : 0;
      rig.cutPower();
      rig.open();
      assertThat(rig.scrub().repairedPages()).isZero();
    }
    assertThat(withParity).isGreaterThan(10);
  }
}
