package org.wearaid.sim.trace;

import java.util.List;

/**
 * Reads fio's iolog: {@code file action [offset length]}, after a time in version 3. Version 2
 * keeps time by its {@code wait} action. A file's name may hold blanks, so the action is found from
 * the end.
 */
final class FioParser implements Parser {
  private static final List<String> BARE = List.of("add", "open", "close", "sync", "datasync");
  private static final List<String> WITH_NUMBERS =
      List.of("read", "write", "trim", "wait", "sync", "datasync", "sync_file_range");

  private final int firstOfName;
  private long waitedTicks;

  FioParser(boolean timed) {
    firstOfName = timed ? 1 : 0;
  }

  @Override
  public String format() {
    return firstOfName == 1 ? "fio-v3" : "fio-v2";
  }

  @Override
  public boolean fits(Fields line) {
    return (firstOfName == 0 || line.isNumeric(0))
        && (isAmong(line, line.count() - 1, BARE)
            || (isAmong(line, line.count() - 3, WITH_NUMBERS)
                && line.isNumeric(line.count() - 1)
                && (firstOfName == 1 || line.count() == 4 || !line.isNumeric(0))));
  }

  private boolean isAmong(Fields line, int field, List<String> actions) {
    for (String action : actions) {
      if (field > firstOfName && line.is(field, action)) {
        return true;
      }
    }
    return false;
  }

  @Override
  public boolean read(Fields line, Entry entry) throws BadLine {
    int action = line.count() - 3;
    if (!isAmong(line, action, WITH_NUMBERS)) {
      if (isAmong(line, line.count() - 1, BARE)) {
        return false;
      }
      throw new BadLine(
          "this is not fio's 'file action offset length'; correct or remove the line");
    }
    if (line.is(action, "wait")) {
      waitedTicks += line.whole(action + 1, "wait");
      return false;
    }
    if (line.is(action, "read")) {
      entry.op = Op.READ;
    } else if (line.is(action, "write")) {
      entry.op = Op.WRITE;
    } else if (line.is(action, "trim")) {
      entry.op = Op.TRIM;
    } else {
      return false;
    }
    if (firstOfName == 1) {
      line.time(0, entry);
    } else {
      entry.at(waitedTicks, 0);
    }
    entry.extent(line, action + 1, 1, action + 2, 1);
    entry.deviceName = line.span(firstOfName, action - 1, entry.deviceName);
    return true;
  }

  @Override
  public Tick tick() {
    return Tick.MICROSECOND;
  }
}
