package org.wearaid.array;

import static org.wearaid.array.Rig.PAGE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import org.wearaid.erasure.Level;

/**
 * A stored RAID6 of four whose labels have every extension. It has settings of its own, a lost page
 * and a scrub under way. Slot 1 was failed by order and is half rebuilt onto drive 4, and drive 5
 * is a spare. Like a {@link Fixture}, it is never made again.
 */
final class UpkeepFixture {
  static final int LOST_PAGE = 3;
  static final Settings SETTINGS =
      Settings.DEFAULT
          .withScrubInterval(Duration.ofDays(7))
          .withMemberTimeout(null)
          .withRepairShare(0.4);

  private UpkeepFixture() {}

  static Rig blankRig() {
    return new Rig(new World(1), Level.RAID6, 4, Fixture.GEOMETRY);
  }

  public static void main(String[] arguments) throws IOException {
    Rig rig = blankRig();
    rig.settings = SETTINGS;
    rig.create(0.6);
    rig.open();
    byte[] content = new byte[(int) rig.volume.sizeBytes()];
    for (int page = 0; page < content.length / PAGE; page++) {
      ByteBuffer.wrap(content).putInt(page * PAGE, page + 1);
    }
    rig.write(0, content);
    rig.close();

    Decay decay = new Decay(rig);
    Decay.Cell lost = decay.find(content, LOST_PAGE);
    int segment = (int) (lost.page() - rig.geometry.logOffsetPages()) / rig.geometry.columnPages();
    decay.scramble(lost);
    decay.scramble(new Decay.Cell(rig.layout.slot(segment, 2), lost.page()));
    decay.scramble(new Decay.Cell(rig.layout.slot(segment, 3), lost.page()));
    rig.open();
    rig.scrub();

    rig.volume.fail(1);
    rig.volume.replace(1, rig.addDrive(), false);
    rig.volume.scrub();
    rig.volume.addSpare(rig.addDrive(), false);
    rig.world.runUntil(() -> Rig.share(rig.volume.upkeep().rebuilds().getFirst().progress()) > 0.5);
    rig.close();
    Fixture.save(Path.of(arguments[0]), rig, content);
  }
}
