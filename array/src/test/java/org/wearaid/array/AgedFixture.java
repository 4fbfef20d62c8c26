package org.wearaid.array;

import static org.wearaid.array.Rig.PAGE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import org.wearaid.array.format.Geometry;
import org.wearaid.erasure.Level;
import org.wearaid.model.wear.DummyPattern;
import org.wearaid.model.wear.FsiControl;
import org.wearaid.model.wear.RetentionPolicy;

/**
 * A stored RAID5 of three with every wear and retention setting its own, a history of wear, dummy
 * writes, ages and vertical parity in three stripes. Like a {@link Fixture}, it is never made
 * again.
 */
final class AgedFixture {
  static final Geometry GEOMETRY = new Geometry(260, 16, 40, 32);
  static final Duration AGE = Duration.ofDays(300);
  static final Settings SETTINGS =
      Settings.DEFAULT
          .withFsi(Duration.ofDays(45))
          .withFsiControl(FsiControl.OPEN)
          .withDummyPattern(DummyPattern.REPEAT_LAST)
          .withDummyLimit(0.5)
          .withSlowdownLimit(1.5)
          .withEnduranceBytes(1L << 30)
          .withRetention(RetentionPolicy.IMMEDIATE)
          .withVerticalParities(2)
          .withRewriteThreshold(2)
          .withTeccThreshold(0.6);

  /** The member page of the one page that has been unreadable, on slot 0. */
  static final long UNREADABLE_PAGE = GEOMETRY.memberPage(0, 7);

  private AgedFixture() {}

  static Rig blankRig() {
    return new Rig(new World(1), Level.RAID5, 3, GEOMETRY);
  }

  public static void main(String[] arguments) throws IOException {
    Rig rig = blankRig();
    WornFlash flash = new WornFlash();
    rig.world.gauge = flash;
    rig.settings = SETTINGS;
    rig.create(0.8);
    rig.open();
    byte[] content = new byte[(int) rig.volume.sizeBytes()];
    for (int page = 0; page < content.length / PAGE; page++) {
      ByteBuffer.wrap(content).putInt(page * PAGE, page + 1);
      rig.write((long) page * PAGE, Arrays.copyOfRange(content, page * PAGE, (page + 1) * PAGE));
      if (page % 200 == 0) {
        flash.livedMillis += Duration.ofHours(1).toMillis();
        rig.world.runFor(100);
      }
    }
    rig.flush();
    flash.livedMillis = AGE.toMillis();
    rig.drives.getFirst().spoil(UNREADABLE_PAGE, 1, true);
    rig.readAll();
    rig.awaitRest();

    rig.close();
    Fixture.save(Path.of(arguments[0]), rig, content);
  }
}
