package org.wearaid.daemon.emu;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.wearaid.block.linux.Access;
import org.wearaid.block.linux.InUseException;
import org.wearaid.block.linux.Node;
import org.wearaid.daemon.control.ControlClient;
import org.wearaid.daemon.control.RuntimeFolder;
import org.wearaid.emu.EmulatedSsd;
import org.wearaid.emu.Timing;

/**
 * A drive's file, and the way to the daemon that may hold it.
 *
 * @param control that daemon's control socket, if it is not at a default path
 */
public record DriveAddress(Path file, @Nullable Path control) {
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  /**
   * The default control socket of a daemon that serves this drive alone. It is named after the
   * file's identity, so that any number can run, and any path to the file finds its own.
   */
  public static Path ownSocket(Path file) throws IOException {
    Node node = Node.of(file);
    return RuntimeFolder.controlSocket()
        .resolveSibling("emu-%x-%x.sock".formatted(node.device(), node.inode()));
  }

  /**
   * The info from a daemon that holds the drive and answers, or else as last saved. Its {@code
   * source} says which.
   */
  public JsonNode info() throws IOException {
    ObjectNode saved = DriveJson.of(EmulatedSsd.inspect(file));
    try {
      return from(
          "live", holder().call(DriveOrder.COMMAND, DriveOrder.none().addressedTo(file), PATIENCE));
    } catch (IOException _) {
      return from("saved", saved);
    }
  }

  /** Likewise, with {@code unreadable_pages}, which takes a look at every page. Writes nothing. */
  public JsonNode infoWithUnreadablePages() throws IOException {
    String source = info().path("source").asText();
    try (DriveLink link =
        source.equals("live")
            ? new DriveLink.Held(file, holder())
            : new DriveLink.Opened(EmulatedSsd.open(file, Access.OBSERVE, Timing.STOPPED))) {
      return from(source, link.carryOut(DriveOrder.countUnreadablePages()));
    }
  }

  private static JsonNode from(String source, JsonNode info) {
    ObjectNode labelled = JsonNodeFactory.instance.objectNode().put("source", source);
    info.properties().forEach(field -> labelled.set(field.getKey(), field.getValue()));
    return labelled;
  }

  /** Carries out the order, here or in the daemon that holds the drive, and returns the info. */
  public JsonNode carryOut(DriveOrder order) throws IOException {
    try (DriveLink link = link()) {
      return link.carryOut(order);
    }
  }

  /** Opens the drive, or else finds the daemon that holds it. */
  DriveLink link() throws IOException {
    try {
      return new DriveLink.Opened(EmulatedSsd.open(file, Access.READ_WRITE, Timing.STOPPED));
    } catch (InUseException _) {
      ControlClient holder = holder();
      if (!holder.isListening()) {
        throw new IOException(file + " is in use; give the --control PATH of its daemon");
      }
      return new DriveLink.Held(file, holder);
    }
  }

  private ControlClient holder() throws IOException {
    if (control != null) {
      return new ControlClient(control);
    }
    // A killed daemon leaves its socket behind.
    ControlClient own = new ControlClient(ownSocket(file));
    return own.isListening() ? own : new ControlClient(RuntimeFolder.controlSocket());
  }
}
