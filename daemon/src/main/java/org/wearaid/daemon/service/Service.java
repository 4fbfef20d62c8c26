package org.wearaid.daemon.service;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.Drive;
import org.wearaid.daemon.emu.DriveOrder;

/** What a daemon serves. Any thread may ask. */
public interface Service {
  /** What NBD clients connect to; without NBD, the path of the FUSE file. */
  String uri();

  /** The answer to {@code status}. */
  JsonNode status() throws IOException;

  /** The drives that it holds open. */
  List<Drive> drives();

  /** What stopping now would destroy, or null. */
  default @Nullable String lossByStopping() {
    return null;
  }

  /** Answers a control request other than {@code stop}. */
  default JsonNode answer(String command, JsonNode request) throws IOException {
    return switch (command) {
      case "status" -> status();
      case DriveOrder.COMMAND -> DriveOrder.answer(request, drives());
      default -> throw Daemon.unknown(command);
    };
  }
}
