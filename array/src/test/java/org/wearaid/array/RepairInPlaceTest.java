package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.array.format.Checkpoint;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Position;
import org.wearaid.array.format.StreamKind;
import org.wearaid.erasure.Level;

/** Damage that takes both copies of something: what a salvage lists, and what a repair keeps. */
class RepairInPlaceTest {
  private static final int PAGE = Rig.PAGE;

  private Rig rig;
  private Decay decay;
  private byte[] content;

  /** With leaves, a journal, and a log to replay over several segments. */
  private void crash(long seed) throws IOException {
    rig = new Rig(new World(seed), Level.RAID5, 4, new Geometry(32, 40, 32, 8));
    decay = new Decay(rig);
    rig.create(0.5);
    rig.open();
    content = rig.fill();
    rig.churn(content, 2000);
    rig.close();
    rig.open();
    rig.churn(content, 10);
    rig.close();
    rig.open();
    for (int i = 0; i < 12; i++) {
      rig.churn(content, 15);
      rig.flush();
    }
    rig.world.runFor(2500);
    rig.cutPower();
  }

  private static boolean covers(List<Upkeep.Extent> extents, int at) {
    return extents.stream()
        .anyMatch(e -> e.offsetBytes() <= at && at < e.offsetBytes() + e.lengthBytes());
  }

  /**
   * Returns the offsets of the pages that are old or give errors. No other than the listed may be
   * old.
   */
  private List<Integer> wrongPages(StaleReport stale) {
    List<Integer> wrong = new ArrayList<>();
    for (int at = 0; at < content.length; at += PAGE) {
      try {
        if (Arrays.mismatch(rig.read(at, PAGE), 0, PAGE, content, at, at + PAGE) >= 0) {
          assertThat(covers(stale.ranges(), at)).as("offset %d is listed", at).isTrue();
          wrong.add(at);
        }
      } catch (IOException _) {
        wrong.add(at);
      }
    }
    return wrong;
  }

  private RepairReport salvageAndRepair() throws IOException {
    assertThatIOException()
        .isThrownBy(rig::open)
        .withMessageContainingAll("--salvage", "wearaid repair");
    rig.open(rig.without(), OpenMode.SALVAGE);
    StaleReport stale = rig.volume.stale();
    List<Integer> wrong = wrongPages(stale);
    rig.close();

    RepairReport report = null;
    for (int steps = 50; report == null; steps *= 2) {
      try {
        rig.world.cutAfter(steps);
        report = Opener.repair(rig.without(), rig.world.environment());
      } catch (World.Cut _) {
        rig.cutPower();
      }
    }
    rig.cutPower();
    rig.open();
    assertThat(wrongPages(stale)).isEqualTo(wrong);
    for (int at : wrong) {
      rig.write(at, Arrays.copyOfRange(content, at, at + PAGE));
    }
    assertThat(rig.scrub().lostPages()).isZero();
    rig.churn(content, 4000);
    rig.close();
    assertThat(rig.check(rig.without()).damage()).isEmpty();
    rig.openWithout(0);
    assertThat(Arrays.mismatch(rig.readAll(), content)).isNegative();
    return new RepairReport(report.damage(), wrong.size(), report.lost(), stale);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aLostPartOfTheLogListsAllThatWasNotWrittenSince(long seed) throws IOException {
    crash(seed);
    Position start = rig.label().log().checkpoint().user();
    for (int row = start.row(); row < rig.geometry.columnPages(); row++) {
      decay.scrambleRow(rig.geometry.memberPage(start.segment(), row));
    }
    Position next =
        decay.records().stream()
            .filter(
                record ->
                    record.stream() == StreamKind.USER
                        && record.sequence() > checkpoint().sequence())
            .findFirst()
            .orElseThrow()
            .position();
    decay.scrambleRow(rig.geometry.memberPage(next.segment(), next.row()));
    RepairReport outcome = salvageAndRepair();
    assertThat(outcome.stale().pageCount()).isPositive().isLessThan(content.length / PAGE);
    assertThat(outcome.stale().causes()).anyMatch(cause -> cause.contains("flushed commits"));
  }

  private Checkpoint checkpoint() {
    return rig.durableLabel(0).log().checkpoint();
  }

  @Test
  void aLostSegmentTableIsMadeAnewFromTheMap() throws IOException {
    crash(1);
    decay.scrambleWithParity(MapEntry.memberPage(checkpoint().segmentTable().entry()));
    salvageAndRepair();
  }

  @Test
  void aLostMapGivesErrors() throws IOException {
    crash(1);
    decay.scrambleWithParity(MapEntry.memberPage(checkpoint().map().entry()));
    assertThat(salvageAndRepair().lostPages()).isPositive();
  }

  @Test
  void aLostJournalListsAllThatWasNotWrittenSince() throws IOException {
    crash(1);
    rig.open();
    rig.close();
    rig.open();
    rig.churn(content, 10);
    rig.close();
    decay.scrambleWithParity(MapEntry.memberPage(checkpoint().journal().root().entry()));
    RepairReport outcome = salvageAndRepair();
    assertThat(outcome.lostPages()).isPositive();
    assertThat(outcome.stale().causes()).anyMatch(cause -> cause.contains("journal"));
  }

  /** Such entries point into segments whose summaries do not list them. */
  @ParameterizedTest
  @ValueSource(longs = {4, 5, 6})
  void entriesThatALostJournalLeftBehindKeepTheirSegmentsThoughALeafIsLostToo(long seed)
      throws IOException {
    crash(seed);
    for (int start = 0; start < 10; start++) {
      rig.open();
      rig.churn(content, 20);
      rig.close();
    }
    long root = checkpoint().map().entry();
    long leaf = MapEntry.get(MemorySegment.ofArray(decay.durableContent(cellOf(root))), 0);
    List<Runnable> spared =
        Stream.of(root, checkpoint().segmentTable().entry())
            .map(entry -> decay.keep(MapEntry.slot(entry), MapEntry.memberPage(entry), 1))
            .toList();
    decay.scrambleWithParity(MapEntry.memberPage(leaf));
    decay.scrambleWithParity(MapEntry.memberPage(checkpoint().journal().root().entry()));
    spared.forEach(Runnable::run);
    StaleReport stale = Opener.repair(rig.without(), rig.world.environment()).stale();

    rig.open();
    Set<Integer> wrong = new HashSet<>(wrongPages(stale));
    for (int i = 0; i < 6000; i++) {
      int at = rig.world.random.nextInt(content.length / PAGE) * PAGE;
      if (!wrong.contains(at)) {
        rig.write(at, Arrays.copyOfRange(content, at, at + PAGE));
      }
    }
    rig.close();
    rig.open();
    rig.write(0, content);
    assertThat(Arrays.mismatch(rig.readAll(), content)).isNegative();
  }

  private static Decay.Cell cellOf(long entry) {
    return new Decay.Cell(MapEntry.slot(entry), MapEntry.memberPage(entry));
  }

  @Test
  void aSoundArrayIsLeftAsItIs() throws IOException {
    crash(1);
    RepairReport report = Opener.repair(rig.without(), rig.world.environment());
    assertThat(report)
        .isEqualTo(
            new RepairReport(List.of(), 0, List.of(), new StaleReport(0, List.of(), List.of())));
    rig.open();
    assertThat(Arrays.mismatch(rig.readAll(), content)).isNegative();
  }
}
