package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.wearaid.array.Rig.PAGE;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.MapEntry;
import org.wearaid.erasure.Level;

/** Trees of three levels, which the arrays of the power-cut simulation are too small for. */
class LargeMapTest {
  private static final int LEAVES = 4000;

  private final Rig rig = new Rig(new World(1), Level.RAID5, 4, new Geometry(128, 8000, 128, 128));
  private final Map<Long, Long> seeds = new HashMap<>();

  @Test
  void checkpointsThatWritersOvertakeAndCutsInterruptLoseNothing() throws IOException {
    rig.drives.forEach(drive -> drive.discard = SimulatedDrive.Discard.OLD_CONTENT);
    rig.create(0.2);
    rig.open();
    assertThat(rig.label().log().checkpoint().map().height()).isEqualTo(2);
    changeEveryLeaf(LEAVES);
    // The eighth opening in a row starts a checkpoint at once.
    while (rig.label().log().checkpoint().sequence() == 0) {
      boolean due = rig.label().log().epochs().list().size() == 8;
      rig.world.step();
      changeEveryLeaf(due ? LEAVES : 1);
      rig.world.runFor(200);
      rig.cutPower();
      rig.open();
    }
    for (int round = 0; round < 4; round++) {
      changeEveryLeaf(LEAVES / 4);
      rig.world.cutAfter(10 + 30 * round);
      try {
        rig.close();
      } catch (World.Cut _) {
        // The checkpoint of a stop was under way.
      }
      rig.cutPower();
      rig.openWithout(3);
    }
    for (Map.Entry<Long, Long> page : seeds.entrySet()) {
      assertThat(rig.read(page.getKey(), PAGE)).isEqualTo(Rig.noise(page.getValue(), PAGE));
    }
  }

  /** After the first time it goes backwards, to meet a checkpoint, which goes forwards. */
  private void changeEveryLeaf(int leaves) throws IOException {
    boolean backwards = !seeds.isEmpty();
    int[] left = {leaves};
    for (long i = 0; i < leaves; i++) {
      long offset = (backwards ? leaves - 1 - i : i) * MapEntry.PER_PAGE * PAGE;
      long seed = rig.world.random.nextLong();
      seeds.put(offset, seed);
      rig.volume.write(offset, MemorySegment.ofArray(Rig.noise(seed, PAGE)), _ -> left[0]--);
    }
    rig.world.runUntil(() -> left[0] == 0);
    rig.flush();
  }
}
