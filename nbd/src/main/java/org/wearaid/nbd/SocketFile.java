package org.wearaid.nbd;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Map;

/**
 * A listening Unix socket and its file, which has mode 0600 from its first moment. Netty's own bind
 * is no use here: it deletes whatever is at the path. Immutable.
 */
final class SocketFile {
  private static final int BACKLOG = 128;
  private static final int TYPE_MASK = 0xf000;
  private static final int TYPE_SOCKET = 0xc000;

  private final Path path;
  private final int fd;
  private final Map<String, Object> identity;

  private SocketFile(Path path, int fd) throws IOException {
    this.path = path;
    this.fd = fd;
    this.identity = identity(path);
  }

  /** Listens at {@code path}. Of what may be there, it replaces only a socket with no listener. */
  static SocketFile listen(Path path, int maxPathBytes, boolean blocking) throws IOException {
    byte[] name = path.toString().getBytes(Charset.forName(System.getProperty("native.encoding")));
    if (name.length > maxPathBytes) {
      throw new IOException(
          "the path has %d bytes and a socket allows %d; choose a shorter one"
              .formatted(name.length, maxPathBytes));
    }
    int fd = Libc.unixSocket(blocking);
    try {
      // Linux creates the file with the mode that the descriptor has at bind.
      Libc.fchmod(fd, 0600);
      bind(fd, path, name);
      Libc.listen(fd, BACKLOG);
      return new SocketFile(path, fd);
    } catch (IOException e) {
      Libc.close(fd);
      throw e;
    }
  }

  /** The listening descriptor, which the caller must close. */
  int fd() {
    return fd;
  }

  /** Deletes the file, unless another has taken its place. Call it while still listening. */
  void delete() throws IOException {
    try {
      if (identity(path).equals(identity)) {
        Files.delete(path);
      }
    } catch (NoSuchFileException e) {
      // Someone was quicker, and the outcome is the same.
    }
  }

  private static void bind(int fd, Path path, byte[] name) throws IOException {
    try {
      Libc.bind(fd, name);
    } catch (Libc.Failure e) {
      if (e.errno == Libc.ENOENT) {
        throw new IOException("its folder does not exist; create it first", e);
      }
      if (e.errno != Libc.EADDRINUSE) {
        throw e;
      }
      int mode = (int) Files.getAttribute(path, "unix:mode", NOFOLLOW_LINKS);
      if ((mode & TYPE_MASK) != TYPE_SOCKET) {
        throw new IOException("it exists and is not a socket; move it or choose another path", e);
      }
      if (hasListener(name)) {
        throw new SocketInUseException(e);
      }
      Files.deleteIfExists(path);
      Libc.bind(fd, name);
    }
  }

  private static boolean hasListener(byte[] name) throws IOException {
    int probe = Libc.unixSocket(false);
    try {
      Libc.connect(probe, name);
      return true;
    } catch (Libc.Failure e) {
      return switch (e.errno) {
        case Libc.ECONNREFUSED -> false;
        case Libc.EAGAIN -> true; // Its backlog is full.
        default -> throw e;
      };
    } finally {
      Libc.close(probe);
    }
  }

  private static Map<String, Object> identity(Path path) throws IOException {
    return Files.readAttributes(path, "unix:dev,ino", NOFOLLOW_LINKS);
  }
}
