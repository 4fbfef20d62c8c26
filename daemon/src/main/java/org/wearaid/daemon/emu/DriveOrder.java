package org.wearaid.daemon.emu;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.wearaid.array.Drive;
import org.wearaid.emu.EmulatedSsd;
import org.wearaid.emu.Fault;

/**
 * What is to be done to a drive, in the form in which it crosses the control socket. An order with
 * nothing in it only asks for the drive's info.
 */
public record DriveOrder(ObjectNode json) {
  /** The control command that carries an order. */
  public static final String COMMAND = "emu";

  private static final String FILE = "file";
  private static final String BAD_PAGES = "bad_pages";
  private static final String BAD_BLOCKS = "bad_blocks";
  private static final String BAD_CHIPS = "bad_chips";
  private static final String PE_CYCLES = "pe_cycles";
  private static final String SECONDS = "seconds";
  private static final String UNPOWERED = "unpowered";

  static DriveOrder none() {
    return new DriveOrder(JsonNodeFactory.instance.objectNode());
  }

  /** Pages and blocks are named by a host offset that they hold. */
  public static DriveOrder inject(List<Long> pages, List<Long> blocks, List<Integer> chips) {
    DriveOrder order = none();
    pages.forEach(order.json.putArray(BAD_PAGES)::add);
    blocks.forEach(order.json.putArray(BAD_BLOCKS)::add);
    chips.forEach(order.json.putArray(BAD_CHIPS)::add);
    return order;
  }

  /** The cycles come first, so that the time passes on worn flash. */
  public static DriveOrder age(int cycles, Duration time, boolean unpowered) {
    DriveOrder order = none();
    order.json.put(PE_CYCLES, cycles).put(SECONDS, time.toSeconds()).put(UNPOWERED, unpowered);
    return order;
  }

  ObjectNode addressedTo(Path file) {
    return json.deepCopy().put(FILE, file.toAbsolutePath().toString());
  }

  /** A daemon's answer to a control request: the info of the drive, once the order is done. */
  public static JsonNode answer(JsonNode request, List<Drive> held) throws IOException {
    try {
      Path file = Path.of(request.path(FILE).asText());
      for (Drive drive : held) {
        Path path = Path.of(drive.path());
        if (drive.device() instanceof EmulatedSsd ssd
            && Files.exists(path)
            && Files.isSameFile(path, file)) {
          return carryOut(request, ssd);
        }
      }
      throw new IOException(
          "the daemon that answered does not hold " + file + "; give its holder's --control PATH");
    } catch (IllegalArgumentException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  static JsonNode carryOut(JsonNode order, EmulatedSsd drive) throws IOException {
    List<Fault> faults = new ArrayList<>();
    order.path(BAD_PAGES).forEach(offset -> faults.add(new Fault.BadPage(offset.asLong())));
    order.path(BAD_BLOCKS).forEach(offset -> faults.add(new Fault.BadBlock(offset.asLong())));
    order.path(BAD_CHIPS).forEach(chip -> faults.add(new Fault.BadChip(chip.asInt())));
    if (!faults.isEmpty()) {
      drive.inject(faults.toArray(Fault[]::new));
    }
    if (order.has(SECONDS)) {
      Duration time = Duration.ofSeconds(order.path(SECONDS).asLong());
      drive.addCycles(order.path(PE_CYCLES).asInt());
      if (order.path(UNPOWERED).asBoolean()) {
        drive.ageUnpowered(time);
      } else {
        drive.age(time);
      }
    }
    return DriveJson.of(drive.info());
  }
}
