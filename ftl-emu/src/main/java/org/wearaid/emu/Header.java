package org.wearaid.emu;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import org.wearaid.emu.spec.Cells;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Firmware;
import org.wearaid.emu.spec.Geometry;
import org.wearaid.emu.spec.Latency;
import org.wearaid.emu.spec.Retention;
import org.wearaid.emu.spec.Separation;
import org.wearaid.model.amplification.CleaningPolicy;
import org.wearaid.model.error.Ecc;
import org.wearaid.model.error.ErrorModel;
import org.wearaid.model.error.WearCurve;

/**
 * The first sector of a drive's file, written once. Little-endian.
 *
 * <pre>
 *   0 magic[16]         16 format           20 chips            24 sizeBytes (8)
 *  32 pagesPerBlock     36 superblocks      40 spareBlocks      44 peCycles
 *  48 three wear curves, each of three doubles: per write, per day, per read
 * 120 codewords        124 correctableBits 128 readMicros      132 programMicros
 * 136 eraseMicros      140 wearGap         144 teccThreshold (double)
 * 152 one byte each: cleaning, readAfterWrite, readReclaim, retention, parities, separation
 * 160 seed (8)         508 CRC32C
 * </pre>
 */
final class Header {
  static final int FORMAT = 1;

  private static final byte[] MAGIC = "wearaid-emu-ssd\n".getBytes(StandardCharsets.US_ASCII);

  // A value's index is its stored code.
  private static final List<CleaningPolicy> CLEANING =
      List.of(CleaningPolicy.GREEDY, CleaningPolicy.FIFO);
  private static final List<Retention> RETENTION =
      List.of(Retention.NONE, Retention.SCRUB, Retention.INCREMENTAL);
  private static final List<Separation> SEPARATION =
      List.of(Separation.OFF, Separation.FIXED, Separation.TUNED);

  private Header() {}

  static boolean hasMagic(Medium medium) throws IOException {
    if (medium.sizeBytes() < MAGIC.length) {
      return false;
    }
    byte[] start = new byte[MAGIC.length];
    medium.read(0, ByteBuffer.wrap(start));
    return Arrays.equals(start, MAGIC);
  }

  static ByteBuffer encode(DriveSpec spec) {
    Geometry geometry = spec.geometry();
    Cells cells = spec.cells();
    Firmware firmware = spec.firmware();
    ByteBuffer out = Sectors.blank().put(MAGIC).putInt(FORMAT);
    out.putInt(geometry.chips()).putLong(geometry.sizeBytes()).putInt(geometry.pagesPerBlock());
    out.putInt(geometry.superblocks()).putInt(geometry.spareBlocks()).putInt(cells.peCycles());
    ErrorModel errors = cells.errors();
    for (WearCurve curve : List.of(errors.perWrite(), errors.perDay(), errors.perRead())) {
      out.putDouble(curve.scale()).putDouble(curve.power()).putDouble(curve.growth());
    }
    Latency latency = cells.latency();
    out.putInt(cells.ecc().codewords()).putInt(cells.ecc().correctableBits());
    out.putInt(latency.readMicros()).putInt(latency.programMicros()).putInt(latency.eraseMicros());
    out.putInt(firmware.wearGap()).putDouble(firmware.teccThreshold());
    out.put((byte) CLEANING.indexOf(firmware.cleaning()));
    out.put((byte) (firmware.readAfterWrite() ? 1 : 0));
    out.put((byte) (firmware.readReclaim() ? 1 : 0));
    out.put((byte) RETENTION.indexOf(firmware.retention()));
    out.put((byte) firmware.parities());
    out.put((byte) SEPARATION.indexOf(firmware.separation()));
    return Sectors.sealed(out.putLong(160, spec.seed()));
  }

  /** Refuses a foreign file, an unknown format and a damaged header, each by name. */
  static DriveSpec read(Medium medium) throws IOException {
    if (!hasMagic(medium)) {
      throw new IOException(
          medium.name() + " is not an emulated SSD; make one with 'wearaid emu create'");
    }
    if (medium.sizeBytes() < Sectors.BYTES) {
      throw DriveFile.broken(medium, "is truncated within its header");
    }
    ByteBuffer in = Sectors.read(medium, 0).position(MAGIC.length);
    int format = in.getInt();
    if (format != FORMAT) {
      throw new IOException(
          "%s is an emulated SSD of format %s, and this wearaid knows only format %d; upgrade it"
              .formatted(medium.name(), Integer.toUnsignedString(format), FORMAT));
    }
    if (!Sectors.isIntact(in)) {
      throw DriveFile.broken(medium, "has a damaged header");
    }
    try {
      return decode(in);
    } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
      throw DriveFile.broken(medium, "has an impossible header (" + e.getMessage() + ")");
    }
  }

  private static DriveSpec decode(ByteBuffer in) {
    int chips = in.getInt();
    Geometry geometry = new Geometry(in.getLong(), chips, in.getInt(), in.getInt(), in.getInt());
    Cells cells =
        new Cells(
            in.getInt(),
            new ErrorModel(curve(in), curve(in), curve(in)),
            new Ecc(in.getInt(), in.getInt()),
            new Latency(in.getInt(), in.getInt(), in.getInt()));
    int wearGap = in.getInt();
    double teccThreshold = in.getDouble();
    Firmware firmware =
        new Firmware(
            CLEANING.get(in.get()),
            wearGap,
            teccThreshold,
            in.get() != 0,
            in.get() != 0,
            RETENTION.get(in.get()),
            in.get(),
            SEPARATION.get(in.get()));
    return new DriveSpec(geometry, cells, firmware, in.getLong(160));
  }

  private static WearCurve curve(ByteBuffer in) {
    return new WearCurve(in.getDouble(), in.getDouble(), in.getDouble());
  }
}
