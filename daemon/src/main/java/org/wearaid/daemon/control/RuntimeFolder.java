package org.wearaid.daemon.control;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;

/** The user's private folder for default sockets. */
public final class RuntimeFolder {
  private static final Set<PosixFilePermission> PRIVATE =
      PosixFilePermissions.fromString("rwx------");

  private RuntimeFolder() {}

  public static Path controlSocket() throws IOException {
    return folder().resolve("control.sock");
  }

  public static Path nbdSocket(String arrayName) throws IOException {
    return folder().resolve(arrayName + ".nbd");
  }

  /** Makes the folder if need be. One that someone else prepared, as anyone can in /tmp, fails. */
  private static Path folder() throws IOException {
    int user = effectiveUser();
    Path folder = locate(user);
    try {
      return Files.createDirectory(folder, PosixFilePermissions.asFileAttribute(PRIVATE));
    } catch (FileAlreadyExistsException e) {
      if (Files.isDirectory(folder, NOFOLLOW_LINKS)
          && ownerOf(folder) == user
          && Files.getPosixFilePermissions(folder).equals(PRIVATE)) {
        return folder;
      }
      throw new IOException(
          folder + " is not a folder of yours with mode 0700; remove it, or name each socket", e);
    }
  }

  private static Path locate(int user) throws IOException {
    // After su, the variable may still name the other user's folder.
    String variable = System.getenv("XDG_RUNTIME_DIR");
    if (variable != null && variable.startsWith("/")) {
      Path parent = Path.of(variable);
      if (Files.isDirectory(parent) && ownerOf(parent) == user) {
        return parent.resolve("wearaid");
      }
    }
    return Path.of(user == 0 ? "/run/wearaid" : "/tmp/wearaid-" + Integer.toUnsignedString(user));
  }

  private static int ownerOf(Path path) throws IOException {
    return (Integer) Files.getAttribute(path, "unix:uid");
  }

  private static int effectiveUser() throws IOException {
    for (String line : Files.readAllLines(Path.of("/proc/self/status"))) {
      if (line.startsWith("Uid:")) {
        return Integer.parseUnsignedInt(line.split("\t", -1)[2]);
      }
    }
    throw new IOException("/proc/self/status names no user; name each socket");
  }
}
