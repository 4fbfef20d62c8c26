package org.wearaid.daemon.emu;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import org.wearaid.daemon.control.ControlClient;
import org.wearaid.emu.EmulatedSsd;

/** The way to one drive, for any number of orders. */
sealed interface DriveLink extends Closeable {
  JsonNode carryOut(DriveOrder order) throws IOException;

  /** The drive is open in this process. */
  record Opened(EmulatedSsd drive) implements DriveLink {
    @Override
    public JsonNode carryOut(DriveOrder order) throws IOException {
      return DriveOrder.carryOut(order.json(), drive);
    }

    @Override
    public void close() throws IOException {
      drive.close();
    }
  }

  /** A daemon holds the drive. */
  record Held(Path file, ControlClient holder) implements DriveLink {
    @Override
    public JsonNode carryOut(DriveOrder order) throws IOException {
      return holder.call(DriveOrder.COMMAND, order.addressedTo(file));
    }

    @Override
    public void close() {}
  }
}
