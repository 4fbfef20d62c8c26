package org.wearaid.array;

import static org.wearaid.array.Rig.PAGE;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.StreamKind;
import org.wearaid.erasure.Level;

/**
 * A small array as one release wrote it: each member and then the volume's content, gzipped. It was
 * cut off with a checkpoint behind it, and summaries, trims and cleaning still to replay.
 *
 * <p>A stored fixture is never made again. {@code main} writes those of a new format version.
 */
record Fixture(Level level, int memberCount) {
  static final Geometry GEOMETRY = new Geometry(32, 24, 32, 8);

  static Fixture of(Level level) {
    return new Fixture(level, level == Level.STRIPE ? 2 : 4);
  }

  private String fileName() {
    return level.name().toLowerCase(Locale.ROOT) + ".gz";
  }

  /** Puts the members on the rig's drives, and returns what the volume must hold. */
  byte[] load(int formatVersion, Rig rig) throws IOException {
    return load("/format-" + formatVersion + "/" + fileName(), rig);
  }

  static byte[] load(String resource, Rig rig) throws IOException {
    try (InputStream in = new GZIPInputStream(Fixture.class.getResourceAsStream(resource))) {
      for (SimulatedDrive drive : rig.drives) {
        for (int page = 0; page < drive.store.pageCount(); page++) {
          drive.store.damage(page, in.readNBytes(PAGE));
        }
      }
      return in.readAllBytes();
    }
  }

  private void write(Path folder) throws IOException {
    Rig rig = new Rig(new World(1), level, memberCount, GEOMETRY);
    rig.create(0.6);
    rig.open();
    byte[] content = new byte[(int) rig.volume.sizeBytes()];
    for (int i = 0; i < 5 * content.length / PAGE || !hasMuchToReplay(rig); i++) {
      int offset = rig.world.random.nextInt(content.length / PAGE - 2) * PAGE;
      if (i % 20 == 0) {
        rig.call(done -> rig.volume.writeZeroes(offset, 2 * PAGE, offset % 3 != 0, done));
        Arrays.fill(content, offset, offset + 2 * PAGE, (byte) 0);
      } else {
        byte[] bytes = Rig.noise(i, 8);
        rig.write(offset + i % 4000, bytes);
        System.arraycopy(bytes, 0, content, offset + i % 4000, bytes.length);
      }
      if (i % 13 == 0) {
        rig.flush();
      }
    }
    rig.flush();
    rig.cutPower();
    save(folder.resolve(fileName()), rig, content);
  }

  static void save(Path file, Rig rig, byte[] content) throws IOException {
    try (var out = new GZIPOutputStream(Files.newOutputStream(file))) {
      for (SimulatedDrive drive : rig.drives) {
        for (int page = 0; page < drive.store.pageCount(); page++) {
          out.write(drive.store.read(page));
        }
      }
      out.write(content);
    }
  }

  static boolean hasMuchToReplay(Rig rig) throws IOException {
    long checkpoint = rig.label().log().checkpoint().sequence();
    var ahead = new Decay(rig).records().stream().filter(r -> r.sequence() > checkpoint).toList();
    return checkpoint > 0
        && ahead.stream().anyMatch(r -> r.isSummary() && r.stream() == StreamKind.USER)
        && ahead.stream().anyMatch(r -> !r.ranges().isEmpty())
        && ahead.stream().anyMatch(r -> r.stream() == StreamKind.CLEANER);
  }

  public static void main(String[] arguments) throws IOException {
    for (Level level : Level.values()) {
      of(level).write(Files.createDirectories(Path.of(arguments[0])));
    }
  }
}
