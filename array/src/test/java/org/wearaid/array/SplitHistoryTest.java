package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.wearaid.array.Rig.PAGE;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wearaid.array.ArrayStatus.MemberState;
import org.wearaid.array.format.Geometry;
import org.wearaid.erasure.Level;

/**
 * Opens any subset of the members, with no regard to what the level tolerates, and cuts the power
 * anywhere. An opening may be refused. But it must never succeed without a flushed write that one
 * of the listed members took part in.
 */
class SplitHistoryTest {
  private static final int SEEDS = Integer.getInteger("histories", 150);
  private static final int OPENINGS = 14;

  /** A page that was written once, and the slots that were active then. */
  private record Witnessed(int page, int slots) {}

  private int pagesChecked;
  private int refusals;

  @ParameterizedTest
  @CsvSource({"MIRROR,2", "MIRROR,4", "RAID5,3", "RAID6,4"})
  void noOpeningHidesAWriteThatAListedMemberSaw(Level level, int members) throws IOException {
    for (int seed = 0; seed < SEEDS; seed++) {
      Rig rig = new Rig(new World(seed), level, members, new Geometry(24, 24, 32, 8));
      rig.create(0.75);
      List<Witnessed> writes = new ArrayList<>();
      for (int opening = 0; opening < OPENINGS; opening++) {
        try {
          open(rig, writes, opening, seed);
        } catch (World.Cut _) {
          // The power goes in any case.
        } catch (IOException _) {
          refusals++;
        }
        rig.cutPower();
      }
    }
    assertThat(pagesChecked).isGreaterThan(SEEDS);
    assertThat(refusals).isPositive();
  }

  /** Slot 0 has data that slot 1 lacks, and the power goes while slot 1 is taken back. */
  @ParameterizedTest
  @CsvSource({"0,false,false", "6,false,false", "0,true,false", "6,false,true", "6,true,true"})
  void aCutWhileAMirrorHalfRejoinsNeverHidesTheOthersWrites(
      int looksBefore, boolean lookAfter, boolean writeAfter) throws IOException {
    for (int seed = 0; seed < 200; seed++) {
      Rig rig = new Rig(new World(seed), Level.MIRROR, 2, new Geometry(24, 24, 32, 8));
      rig.create(0.75);
      rig.openWithout(1);
      byte[] content = rig.store(0, PAGE);
      rig.close();
      for (int look = 0; look < looksBefore; look++) {
        rig.openWithout(0);
        rig.close();
      }
      rig.drives.getFirst().cutsAtLabelWrite = 1 + seed % 3;
      assertThatThrownBy(
              () -> {
                rig.open();
                rig.world.runFor(5000);
              })
          .isInstanceOf(World.Cut.class);
      rig.cutPower();
      try {
        if (lookAfter) {
          rig.openWithout(0);
          rig.close();
        }
      } catch (IOException refused) {
        assertThat(refused).hasMessageContaining("out of date");
      }
      if (writeAfter) {
        rig.openWithout(1);
        content = rig.store(0, PAGE);
        rig.close();
      }
      rig.open();
      assertThat(rig.read(0, PAGE)).withFailMessage("seed %d lost data", seed).isEqualTo(content);
    }
  }

  private void open(Rig rig, List<Witnessed> writes, int opening, int seed) throws IOException {
    SplittableRandom random = rig.world.random;
    int members = rig.drives.size();
    int absent = random.nextBoolean() ? 0 : random.nextInt(1 << members);
    if (rig.layout.tolerance(absent) < 0) {
      absent = Integer.lowestOneBit(absent);
    }
    int listed = ~absent;
    rig.world.shuffleSchedule();
    rig.drives.forEach(drive -> drive.cutsAtLabelWrite = 0);
    if (random.nextBoolean()) {
      rig.drives.get(random.nextInt(members)).cutsAtLabelWrite = random.nextInt(1, 6);
    }
    rig.open(
        IntStream.range(0, members)
            .filter(slot -> (listed >>> slot & 1) != 0)
            .mapToObj(rig::drive)
            .toList(),
        random.nextInt(8) == 0 ? OpenMode.READ_ONLY : OpenMode.READ_WRITE);
    for (Witnessed write : writes) {
      if ((write.slots() & listed) != 0) {
        assertThat(rig.read((long) write.page() * PAGE, PAGE))
            .withFailMessage("seed %d: opening %d lost %s", seed, opening, write)
            .isEqualTo(Rig.noise(write.page(), PAGE));
        pagesChecked++;
      }
    }
    if (!rig.volume.isReadOnly() && random.nextInt(3) == 0) {
      rig.write((long) opening * PAGE, Rig.noise(opening, PAGE));
      rig.flush();
      writes.add(new Witnessed(opening, activeSlots(rig)));
    }
    if (random.nextInt(4) != 0) {
      rig.close();
    }
  }

  private static int activeSlots(Rig rig) {
    return rig.volume.status().members().stream()
        .filter(member -> member.state() == MemberState.ACTIVE)
        .mapToInt(member -> 1 << member.slot())
        .sum();
  }
}
