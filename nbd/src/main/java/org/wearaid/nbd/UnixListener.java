package org.wearaid.nbd;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.ByteChannel;
import java.nio.channels.ClosedChannelException;
import java.nio.file.Path;

/**
 * A {@link SocketFile} for a server that gives each client a thread. Its file has mode 0600 from
 * its first moment. Safe for any thread.
 */
public final class UnixListener implements Closeable {
  /** The most that a client written in Java can connect to. */
  private static final int MAX_PATH_BYTES = Libc.MAX_SOCKET_PATH_BYTES - 1;

  private final SocketFile file;
  private final BlockingSocket socket;

  private UnixListener(SocketFile file) {
    this.file = file;
    this.socket = new BlockingSocket(file.fd());
  }

  /**
   * Of what may be at the path, it replaces only a socket with no listener.
   *
   * @throws SocketInUseException if there is one with a listener
   */
  public static UnixListener open(Path path) throws IOException {
    return new UnixListener(SocketFile.listen(path, MAX_PATH_BYTES, true));
  }

  /**
   * Waits for a client. Closing the channel ends a read or write that waits; an interrupt does not.
   *
   * @throws ClosedChannelException once this is closed
   */
  public ByteChannel accept() throws IOException {
    return socket.accept();
  }

  /** Removes the file, unless it has since become another server's. */
  @Override
  public synchronized void close() throws IOException {
    try (socket) {
      // A later socket's file may get the number of an inode that this one has let go.
      if (socket.isOpen()) {
        file.delete();
      }
    }
  }
}
