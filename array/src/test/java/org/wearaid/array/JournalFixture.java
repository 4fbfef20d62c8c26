package org.wearaid.array;

import static org.wearaid.array.Rig.PAGE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import org.wearaid.array.format.Geometry;
import org.wearaid.erasure.Level;

/**
 * A stored mirror whose map has a journal of several pages, with trims and with records that a
 * merged leaf has overtaken. Like a {@link Fixture}, it is never made again.
 */
final class JournalFixture {
  private JournalFixture() {}

  static Rig blankRig() {
    return new Rig(new World(1), Level.MIRROR, 2, new Geometry(128, 48, 32, 32));
  }

  public static void main(String[] arguments) throws IOException {
    Rig rig = blankRig();
    rig.create(0.5);
    byte[] content = new byte[(int) rig.created.sizeBytes()];
    for (int round = 1; round <= 6; round++) {
      rig.open();
      int step = round == 1 ? 5 : 29;
      for (int page = round;
          page < content.length / PAGE;
          page += round == 5 && page < 45 ? 1 : step) {
        int at = page * PAGE;
        boolean trims = page % 7 == 0;
        ByteBuffer.wrap(content).putInt(at, trims ? 0 : page + (round << 24));
        if (trims) {
          rig.call(done -> rig.volume.discard(at, PAGE, done));
        } else {
          rig.write(at, Arrays.copyOfRange(content, at, at + PAGE));
        }
      }
      rig.close();
    }
    Fixture.save(Path.of(arguments[0]), rig, content);
  }
}
