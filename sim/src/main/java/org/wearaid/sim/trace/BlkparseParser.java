package org.wearaid.sim.trace;

import java.util.List;
import java.util.regex.Pattern;

/**
 * Reads blkparse's default output: device, CPU, sequence, seconds, process, action, RWBS, and for
 * most actions {@code sector + sectors}. A request passes through several actions; one is counted.
 */
final class BlkparseParser implements Parser {
  /** Queued, issued, inserted, completed. The first that a capture has is the one counted. */
  private static final List<String> ACTIONS = List.of("q", "d", "i", "c");

  private static final Pattern DEVICE = Pattern.compile("\\d+,\\d+");
  private static final Pattern RWBS = Pattern.compile("f?[rwden]?[fabsmeu]*");
  private static final Pattern SUMMARY =
      Pattern.compile(
          "(?i)(input file|trace started|(pc )?reads? \\w+:|io unplugs:|throughput|events|skips:"
              + "|\\w+ wait:|\\w+ \\([^()]*\\):$|[^()]+ \\(\\d+[ .]*\\)$).*");

  private static final int TIME = 3;
  private static final int ACTION = 5;
  private static final int FLAGS = 6;
  private static final int SECTOR = 7;

  private final String action;
  private String device = "";
  private String flags = "n";
  private long queuedLater;

  BlkparseParser(Head head) {
    action = ACTIONS.stream().filter(each -> has(head, each)).findFirst().orElse("q");
  }

  private boolean has(Head head, String wanted) {
    for (Fields line : head.fields()) {
      int shift = shift(line);
      if (line.is(shift + ACTION, wanted) && line.is(shift + SECTOR + 1, "+")) {
        return true;
      }
    }
    return false;
  }

  /** Where commas separate, the device's own comma makes two fields of it. */
  private static int shift(Fields line) {
    return line.count() > 1 && line.isDigits(0) ? 1 : 0;
  }

  @Override
  public String format() {
    return "blkparse";
  }

  @Override
  public boolean fits(Fields line) {
    int shift = shift(line);
    return line.count() > shift + FLAGS
        && DEVICE.matcher(line.span(0, shift)).matches()
        && line.isNumeric(shift + TIME)
        && line.isWord(shift + ACTION);
  }

  @Override
  public boolean read(Fields line, Entry entry) throws BadLine {
    int shift = shift(line);
    String name = line.span(0, shift, device);
    if (!name.equals(device) && !DEVICE.matcher(name).matches()) {
      String text = line.span(0, line.count() - 1).replaceAll("[\\s;|\"]+|,(?!\\d)", " ");
      if (SUMMARY.matcher(text).matches()) {
        return false;
      }
      throw line.refusal(0, "device", "like 8,16");
    }
    device = name;
    if (line.count() <= shift + FLAGS) {
      throw cutShort();
    }
    if (!line.is(shift + ACTION, action)) {
      if (!line.isWord(shift + ACTION)) {
        throw line.refusal(shift + ACTION, "action", "a letter");
      }
      queuedLater += line.is(shift + ACTION, "q") && line.is(shift + SECTOR + 1, "+") ? 1 : 0;
      return false;
    }
    return readRequest(line, shift, entry);
  }

  private boolean readRequest(Fields line, int shift, Entry entry) throws BadLine {
    if (!line.is(shift + FLAGS, flags)) {
      flags = line.lowerCase(shift + FLAGS);
      if (!RWBS.matcher(flags).matches()) {
        throw line.refusal(shift + FLAGS, "RWBS field", "like R, WS or D");
      }
    }
    int sector = shift + SECTOR;
    if (!line.is(sector + 1, "+")) {
      // A flush or a SCSI command has no extent, and goes on with a bracket.
      for (int field = sector; field < Math.min(sector + 2, line.count()); field++) {
        if (line.text(field).matches("[\\[(].*")) {
          return false;
        }
      }
      throw cutShort();
    }
    if (line.count() <= sector + 2) {
      throw cutShort();
    }
    line.time(shift + TIME, entry);
    entry.extent(line, sector, Entry.SECTOR_BYTES, sector + 2, Entry.SECTOR_BYTES);
    entry.deviceName = device;
    entry.op = flags.contains("d") ? Op.TRIM : flags.contains("w") ? Op.WRITE : Op.READ;
    return entry.op != Op.READ || flags.contains("r");
  }

  private static BadLine cutShort() {
    return new BadLine("the event lacks 'sector + sectors'; correct or remove the line");
  }

  @Override
  public Tick tick() {
    return Tick.SECOND;
  }

  @Override
  public List<String> notes() {
    if (action.equals("q")) {
      return List.of();
    }
    String counted = "so its " + Character.toUpperCase(action.charAt(0)) + " events were counted";
    return List.of(
        queuedLater == 0
            ? "The capture has no Q events, " + counted + "."
            : "The capture starts without Q events, %s, and %d later Q events were not."
                .formatted(counted, queuedLater));
  }
}
