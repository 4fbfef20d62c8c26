package org.wearaid.daemon.service;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import org.wearaid.array.Volume;
import org.wearaid.daemon.emu.DriveOrder;

/** Answers the control requests that concern an array. Any thread may ask. */
final class ArrayRequests {
  private final Volume volume;
  private final OpenDrives drives;
  private final ObjectNode daemonStatus;

  /**
   * @param daemonStatus the keys of {@code status} that describe the daemon, and never change
   */
  ArrayRequests(Volume volume, OpenDrives drives, ObjectNode daemonStatus) {
    this.volume = volume;
    this.drives = drives;
    this.daemonStatus = daemonStatus;
  }

  JsonNode answer(String command, JsonNode request) throws IOException {
    return switch (command) {
      case "status" -> status();
      case DriveOrder.COMMAND -> DriveOrder.answer(request, drives.snapshot().drives());
      default -> throw Daemon.unknown(command);
    };
  }

  ObjectNode status() {
    return StatusJson.of(volume.status(), drives.snapshot()).setAll(daemonStatus);
  }
}
