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
import org.wearaid.emu.Ageing;
import org.wearaid.emu.EmulatedSsd;
import org.wearaid.emu.Fault;

/**
 * What is to be done to a drive, in the form in which it crosses the control socket. An order with
 * nothing in it only asks for the drive's info.
 */
public record DriveOrder(ObjectNode json) {
  /** The control command that carries an order. */
  public static final String COMMAND = "emu";

  // Keys that an answer has beside the info, if the order asked for them.
  private static final String HITS = "hits";
  static final String UNREADABLE_PAGES = "unreadable_pages";
  private static final String LEFT = "left";

  private static final String FILE = "file";
  private static final String BAD_PAGES = "bad_pages";
  private static final String BAD_BLOCKS = "bad_blocks";
  private static final String BAD_CHIPS = "bad_chips";
  private static final String BAD_CHIPS_AT = "bad_chips_at";
  private static final String PE_CYCLES = "pe_cycles";
  private static final String SECONDS = "seconds";
  private static final String MILLIS = "millis";
  private static final String UNPOWERED = "unpowered";
  private static final String SLICE_MILLIS = "slice_millis";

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

  /** Also fails the chips that hold these host offsets. */
  public DriveOrder withChipsAt(List<Long> offsets) {
    ObjectNode more = json.deepCopy();
    offsets.forEach(more.putArray(BAD_CHIPS_AT)::add);
    return new DriveOrder(more);
  }

  /** The cycles come first, so that the time passes on worn flash. */
  public static DriveOrder age(int cycles, Duration time, boolean unpowered) {
    return new DriveOrder(toJson(new Ageing(cycles, time, !unpowered)));
  }

  /** As much of the ageing as takes about that long. The answer tells what is {@link #left}. */
  static DriveOrder age(Ageing ageing, Duration slice) {
    return new DriveOrder(toJson(ageing).put(SLICE_MILLIS, slice.toMillis()));
  }

  /** An answer that names nothing has left nothing. */
  static Ageing left(JsonNode answer) {
    return ageingOf(answer.path(LEFT));
  }

  static DriveOrder countUnreadablePages() {
    return new DriveOrder(none().json.put(UNREADABLE_PAGES, true));
  }

  private static ObjectNode toJson(Ageing ageing) {
    return none()
        .json
        .put(PE_CYCLES, ageing.cycles())
        .put(SECONDS, ageing.time().toSeconds())
        .put(MILLIS, ageing.time().toMillisPart())
        .put(UNPOWERED, !ageing.powered());
  }

  private static Ageing ageingOf(JsonNode json) {
    return new Ageing(
        json.path(PE_CYCLES).asInt(),
        Duration.ofSeconds(json.path(SECONDS).asLong()).plusMillis(json.path(MILLIS).asInt()),
        !json.path(UNPOWERED).asBoolean());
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
    ObjectNode results = JsonNodeFactory.instance.objectNode();
    List<Fault> faults = faultsOf(order);
    if (!faults.isEmpty()) {
      results.set(HITS, HitJson.of(drive.inject(faults)));
    }
    if (order.has(SECONDS)) {
      long sliceMillis = order.path(SLICE_MILLIS).asLong(Long.MAX_VALUE);
      long startNanos = System.nanoTime();
      Ageing left =
          drive.age(
              ageingOf(order), () -> (System.nanoTime() - startNanos) / 1_000_000 >= sliceMillis);
      results.set(LEFT, toJson(left));
    }
    if (order.has(UNREADABLE_PAGES)) {
      results.put(UNREADABLE_PAGES, drive.unreadablePages());
    }
    return DriveJson.of(drive.info(), drive.teccThreshold()).setAll(results);
  }

  private static List<Fault> faultsOf(JsonNode order) {
    List<Fault> faults = new ArrayList<>();
    order.path(BAD_PAGES).forEach(offset -> faults.add(new Fault.BadPage(offset.asLong())));
    order.path(BAD_BLOCKS).forEach(offset -> faults.add(new Fault.BadBlock(offset.asLong())));
    order.path(BAD_CHIPS).forEach(chip -> faults.add(new Fault.BadChip(chip.asInt())));
    order.path(BAD_CHIPS_AT).forEach(offset -> faults.add(new Fault.BadChipAt(offset.asLong())));
    return faults;
  }
}
