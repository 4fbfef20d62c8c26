package org.wearaid.array;

import static org.wearaid.array.Rig.PAGE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.wearaid.array.tier.admit.AdmitPolicy;
import org.wearaid.array.tier.admit.Thresholds;
import org.wearaid.erasure.Level;
import org.wearaid.model.tier.CacheMode;

/**
 * A stored mirror, and after it the two drives of its cache, stopped with dirty and clean pages.
 * Like a {@link Fixture}, it is never made again.
 */
final class CachedFixture {
  static final int DIRTY_BYTES = 20 * PAGE;
  static final int CLEAN_BYTES = 10 * PAGE;
  static final Settings SETTINGS =
      Settings.DEFAULT
          .withCacheAdmit(AdmitPolicy.SIZE, Thresholds.both(1 << 20))
          .withCacheMode(CacheMode.UNSAFE_WRITE_BACK)
          .withCacheLatency(Duration.ofMillis(2));

  private CachedFixture() {}

  static Rig blankRig() {
    return new Rig(new World(1), Level.MIRROR, 2, Fixture.GEOMETRY);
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
    rig.volume.addCache(List.of(rig.addDrive(), rig.addDrive()), Fixture.GEOMETRY);
    rig.world.runFor(300);
    for (int page = 0; page < DIRTY_BYTES / PAGE; page++) {
      ByteBuffer.wrap(content).putInt(page * PAGE, -page - 1);
    }
    rig.write(0, Arrays.copyOf(content, DIRTY_BYTES));
    var _ = rig.read(DIRTY_BYTES, CLEAN_BYTES);
    rig.world.runFor(300);
    rig.close();
    Fixture.save(Path.of(arguments[0]), rig, content);
  }
}
