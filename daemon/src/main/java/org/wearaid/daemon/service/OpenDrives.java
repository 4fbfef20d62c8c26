package org.wearaid.daemon.service;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.wearaid.array.Drive;
import org.wearaid.array.OpenMode;
import org.wearaid.daemon.member.Members;
import org.wearaid.emu.Timing;

/**
 * The drives that a daemon holds. Safe for all threads: the monitor guards the list, and is never
 * held while a drive opens or closes, so a hung drive does not hold up {@code status}.
 */
final class OpenDrives implements Closeable {
  private final List<Drive> held;
  private final List<String> skipped;
  private final OpenMode mode;
  private final Timing timing;
  private final Supplier<List<Path>> listed;
  private boolean isClosed;

  /** Takes over the members, and opens later drives as those were. */
  OpenDrives(Members members, OpenMode mode, Timing timing, Supplier<List<Path>> listed) {
    this.held = new ArrayList<>(members.drives());
    this.skipped = members.skipped();
    this.mode = mode;
    this.timing = timing;
    this.listed = listed;
  }

  /** Where a member may turn up. */
  List<Path> listed() {
    return listed.get();
  }

  /** What is held now, and what was skipped at the start. Not the caller's to close. */
  synchronized Members snapshot() {
    return new Members(held, skipped);
  }

  /** Opens a drive exclusively and holds it, until {@link #release} or the daemon's end. */
  Drive open(Path path) throws IOException {
    Drive drive = Members.openDrive(path.toAbsolutePath(), mode, timing);
    add(drive);
    return drive;
  }

  /** Takes over a drive that is open already. If that fails, the drive is closed. */
  void add(Drive drive) throws IOException {
    synchronized (this) {
      if (!isClosed) {
        held.add(drive);
        return;
      }
    }
    drive.device().close();
    throw new IOException("the daemon is stopping; start it again first");
  }

  /** Closes a drive that the volume no longer uses, if it is still held. */
  void release(Drive drive) throws IOException {
    synchronized (this) {
      if (!held.remove(drive)) {
        return;
      }
    }
    drive.device().close();
  }

  @Override
  public void close() throws IOException {
    Members last;
    synchronized (this) {
      isClosed = true;
      last = snapshot();
      held.clear();
    }
    last.close();
  }
}
