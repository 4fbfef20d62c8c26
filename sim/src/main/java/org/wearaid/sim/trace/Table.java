package org.wearaid.sim.trace;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The formats that have one request on each line, in columns. */
enum Table {
  MSR(
      "msr",
      Tick.HUNDRED_NANOSECONDS,
      1,
      1,
      List.of(
          Column.TIME,
          Column.HOST,
          Column.DEVICE,
          Column.OP,
          Column.OFFSET,
          Column.SIZE,
          Column.RESPONSE)),
  CLOUDPHYSICS(
      "cloudphysics",
      Tick.MICROSECOND,
      Entry.SECTOR_BYTES,
      1,
      List.of(Column.VERSION, Column.TIME, Column.OP, Column.SIZE, Column.SECTOR)),
  SPC(
      "spc",
      Tick.SECOND,
      Entry.SECTOR_BYTES,
      1,
      List.of(Column.DEVICE, Column.SECTOR, Column.SIZE, Column.OP, Column.TIME)),
  DISKSIM(
      "disksim",
      Tick.MILLISECOND,
      Entry.SECTOR_BYTES,
      Entry.SECTOR_BYTES,
      List.of(Column.TIME, Column.DEVICE, Column.SECTOR, Column.SIZE, Column.OP));

  /** With the names that a header may give it. */
  enum Column {
    TIME("time", "timestamp", "arrival", "arrivaltime"),
    HOST("host", "hostname"),
    DEVICE("device", "devno", "devicenumber", "disk", "disknumber", "asu"),
    OP("op", "opcode", "operation", "type", "iotype", "flags", "rw"),
    OFFSET("offset"),
    SECTOR("lbn", "lba", "sector", "blkno"),
    SIZE("size", "length", "sectors", "bcount"),
    RESPONSE("response", "responsetime"),
    VERSION("version");

    @SuppressWarnings("ImmutableEnumChecker") // It comes from Set.of.
    private final Set<String> names;

    Column(String... names) {
      this.names = Set.of(names);
    }

    /** Its place in a header, or -1. */
    int in(Fields header) {
      for (int field = 0; field < header.count(); field++) {
        if (names.contains(header.lowerCase(field).replaceAll("[^a-z]", ""))) {
          return field;
        }
      }
      return -1;
    }
  }

  private static final int MOST_DISKSIM_FLAGS = 0x1ff;

  final String label;
  final Tick tick;
  final int addressUnitBytes;
  final int sizeUnitBytes;

  @SuppressWarnings("ImmutableEnumChecker") // They all come from List.of.
  final List<Column> columns;

  Table(String label, Tick tick, int addressUnitBytes, int sizeUnitBytes, List<Column> columns) {
    this.label = label;
    this.tick = tick;
    this.addressUnitBytes = addressUnitBytes;
    this.sizeUnitBytes = sizeUnitBytes;
    this.columns = columns;
  }

  /** Or null if the field names none. */
  @Nullable Op op(Fields line, int field) {
    return switch (this) {
      case MSR, SPC -> named(line, field);
      case CLOUDPHYSICS -> scsi(line.hexadecimal(field));
      case DISKSIM -> flagged(line.flags(field));
    };
  }

  private static @Nullable Op named(Fields line, int field) {
    if (line.is(field, "read") || line.is(field, "r")) {
      return Op.READ;
    }
    return line.is(field, "write") || line.is(field, "w") ? Op.WRITE : null;
  }

  /** The commands of 6, 10, 12 and 16 bytes. */
  private static @Nullable Op scsi(int opcode) {
    return switch (opcode) {
      case 0x08, 0x28, 0xa8, 0x88 -> Op.READ;
      case 0x0a, 0x2a, 0xaa, 0x8a -> Op.WRITE;
      default -> null;
    };
  }

  private static @Nullable Op flagged(int flags) {
    if (flags < 0 || flags > MOST_DISKSIM_FLAGS) {
      return null;
    }
    return flags % 2 == 1 ? Op.READ : Op.WRITE;
  }
}
