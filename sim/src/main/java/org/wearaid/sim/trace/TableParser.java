package org.wearaid.sim.trace;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToIntFunction;
import org.wearaid.sim.trace.Table.Column;

/** Reads a {@link Table}, in the format's order of columns unless a header names them all. */
final class TableParser implements Parser {
  /** Whole times so far apart would have a second or more between requests as milliseconds. */
  private static final double NANOSECOND_GAP = 1000;

  /** A spreadsheet keeps 15 digits, and turns the last three of an MSR time into zeros. */
  private static final long EIGHTEEN_DIGITS = 100_000_000_000_000_000L;

  private static final int ZEROED_BY_CHANCE = 3;

  private final Table table;
  private final int width;
  private final boolean contradicted;
  private final int time;
  private final int host;
  private final int device;
  private final int op;
  private final int address;
  private final int size;
  private final Tick tick;
  private long zeroedTimes;
  private boolean hasFullTimes;
  private boolean hasOtherFlags;

  TableParser(Table table, Head head) {
    this.table = table;
    List<Column> columns = table.columns;
    Fields header = head.header(line -> named(table, line) > 1);
    boolean complete = named(table, header) == columns.size();
    ToIntFunction<Column> place =
        column ->
            complete && columns.contains(column) ? column.in(header) : columns.indexOf(column);
    width = complete ? header.count() : columns.size();
    contradicted =
        header.count() == width
            && columns.stream()
                .anyMatch(
                    each -> each.in(header) >= 0 && each.in(header) != place.applyAsInt(each));
    time = place.applyAsInt(Column.TIME);
    host = place.applyAsInt(Column.HOST);
    device = place.applyAsInt(Column.DEVICE);
    op = place.applyAsInt(Column.OP);
    address = Math.max(place.applyAsInt(Column.OFFSET), place.applyAsInt(Column.SECTOR));
    size = place.applyAsInt(Column.SIZE);
    tick = guessesTick() && countsNanoseconds(head) ? Tick.NANOSECOND : table.tick;
  }

  private static long named(Table table, Fields header) {
    return table.columns.stream().filter(column -> column.in(header) >= 0).count();
  }

  /** DiskSim writes milliseconds with a fraction; MQSim and SSDsim write whole nanoseconds. */
  private boolean countsNanoseconds(Head head) {
    List<Long> times = new ArrayList<>();
    Entry entry = new Entry();
    for (Fields line : head.fields()) {
      try {
        if (fits(line)) {
          line.time(time, entry);
          times.add(entry.ticks);
        }
      } catch (BadLine _) {
        // The pass over the file reports it, with its number.
      }
      if (entry.tickFraction != 0) {
        return false;
      }
    }
    return times.size() > 1
        && times.getLast() - times.getFirst() >= NANOSECOND_GAP * (times.size() - 1);
  }

  @Override
  public String format() {
    return table.label;
  }

  @Override
  public boolean fits(Fields line) {
    return !contradicted
        && hasWidth(line)
        && table.op(line, op) != null
        && line.isNumeric(time)
        && line.isNumeric(address)
        && line.isNumeric(size)
        && (device < 0 || line.isNumeric(device));
  }

  /** SPC allows further fields. */
  private boolean hasWidth(Fields line) {
    return line.count() == width || (line.count() > width && table == Table.SPC);
  }

  @Override
  public boolean read(Fields line, Entry entry) throws BadLine {
    if (!hasWidth(line)) {
      throw new BadLine(
          "this %s trace has %d fields on a line, not %d; correct or remove the line"
              .formatted(table.label, width, line.count()));
    }
    Op asked = table.op(line, op);
    if (asked == null) {
      throw line.refusal(op, "operation", "a read or a write");
    }
    entry.op = asked;
    line.time(time, entry);
    entry.extent(line, address, table.addressUnitBytes, size, table.sizeUnitBytes);
    entry.deviceNumber = device < 0 ? 0 : line.whole(device, "device");
    if (host >= 0 && !line.is(host, entry.deviceName)) {
      entry.deviceName = line.lowerCase(host);
    }
    if (entry.ticks >= EIGHTEEN_DIGITS && entry.ticks % 1000 == 0) {
      zeroedTimes++;
    } else {
      hasFullTimes = true;
    }
    hasOtherFlags |= table == Table.DISKSIM && line.hexadecimal(op) > 1;
    return true;
  }

  @Override
  public Tick tick() {
    return tick;
  }

  @Override
  public boolean guessesTick() {
    return table == Table.DISKSIM;
  }

  @Override
  public List<String> notes() {
    List<String> notes = new ArrayList<>();
    if (table == Table.SPC) {
      notes.add("SPC does not give the size of a block; 512 bytes were assumed.");
    }
    if (zeroedTimes > ZEROED_BY_CHANCE && !hasFullTimes) {
      notes.add("Every time ends in 000, as if a spreadsheet had rounded it to 15 digits.");
    }
    if (hasOtherFlags) {
      notes.add("Some flags are neither 0 nor 1; odd ones were taken as reads, as DiskSim does.");
    }
    return notes;
  }
}
