package org.wearaid.daemon.service;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.wearaid.array.Drive;
import org.wearaid.block.linux.Access;
import org.wearaid.daemon.config.Security;
import org.wearaid.emu.EmulatedSsd;
import org.wearaid.emu.Timing;
import org.wearaid.nbd.Endpoint;
import org.wearaid.nbd.NbdServer;

/** One emulated SSD being served, with no array. One thread opens and closes it. */
public final class BareDrive implements Service, Closeable {
  private static final String EXPORT_NAME = "emu";

  private final Drive drive;
  private final NbdServer server;

  private BareDrive(Drive drive, NbdServer server) {
    this.drive = drive;
    this.server = server;
  }

  public static BareDrive open(Path file, Timing timing, Endpoint endpoint) throws IOException {
    return open(file, timing, NbdAccess.of(endpoint, Security.DEFAULT));
  }

  public static BareDrive open(Path file, Timing timing, NbdAccess nbd) throws IOException {
    EmulatedSsd ssd = EmulatedSsd.open(file, Access.READ_WRITE, timing);
    try {
      Drive drive = new Drive(file.toAbsolutePath().toString(), ssd);
      return new BareDrive(drive, nbd.listen(EXPORT_NAME, ssd));
    } catch (IOException | RuntimeException e) {
      try (ssd) {
        throw e;
      }
    }
  }

  @Override
  public String uri() {
    return server.uri();
  }

  @Override
  public JsonNode status() throws IOException {
    throw new IOException("that daemon serves no array; try wearaid emu info " + drive.path());
  }

  @Override
  public List<Drive> drives() {
    return List.of(drive);
  }

  @Override
  public void close() throws IOException {
    try (var _ = drive.device()) {
      server.close();
    }
  }
}
