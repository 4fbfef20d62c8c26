package org.wearaid.array;

import static org.wearaid.array.Rig.PAGE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.tier.admit.AdmitPolicy;
import org.wearaid.erasure.Level;

/**
 * A stored mirror, and after it the two drives of a cache whose table has no copy. It was cut off
 * full of dirty pages, the last slots too. Like a {@link Fixture}, it is never made again.
 */
final class FullCacheFixture {
  static final String RESOURCE = "/format-1/cached-full.gz";

  private static final Geometry GEOMETRY = new Geometry(32, 48, 32, 8);

  private FullCacheFixture() {}

  static Rig blankRig(long seed) {
    Rig rig = new Rig(new World(seed), Level.MIRROR, 2, new Geometry(32, 96, 32, 8));
    rig.drives.add(new SimulatedDrive(rig.world, GEOMETRY.minimumMemberBytes()));
    rig.drives.add(new SimulatedDrive(rig.world, GEOMETRY.minimumMemberBytes()));
    return rig;
  }

  public static void main(String[] arguments) throws IOException {
    Rig rig = blankRig(1);
    List<SimulatedDrive> cache = List.of(rig.drives.remove(2), rig.drives.remove(2));
    rig.settings = Settings.DEFAULT.withCacheAdmit(AdmitPolicy.LRU, null);
    rig.create(0.5);
    rig.open();
    rig.drives.addAll(cache);
    rig.volume.addCache(rig.without(0, 1), GEOMETRY);
    rig.world.runFor(300);
    byte[] content = new byte[(int) rig.volume.sizeBytes()];
    for (int at = 0; at < content.length; at += PAGE) {
      ByteBuffer.wrap(content).putInt(at, at + 1);
      rig.write(at, Arrays.copyOfRange(content, at, at + PAGE));
      if (at % (8 * PAGE) == 0) {
        rig.flush();
      }
    }
    rig.flush();
    rig.world.runFor(3000);
    rig.cutPower();
    Fixture.save(Path.of(arguments[0]), rig, content);
  }
}
