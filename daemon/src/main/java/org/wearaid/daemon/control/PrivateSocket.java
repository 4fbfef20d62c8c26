package org.wearaid.daemon.control;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.Closeable;
import java.io.IOException;
import java.net.ConnectException;
import java.net.SocketException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;

/** A listening Unix socket of mode 0600, and its file. One thread accepts, and one closes. */
final class PrivateSocket implements Closeable {
  private static final int S_IFMT = 0170000;
  private static final int S_IFSOCK = 0140000;

  private final Path path;
  private final ServerSocketChannel channel;
  private final Object inode;

  private PrivateSocket(Path path, ServerSocketChannel channel) throws IOException {
    this.path = path;
    this.channel = channel;
    inode = inode();
  }

  /** Replaces a socket that a crash left behind, and nothing else. */
  static PrivateSocket listen(Path path) throws IOException {
    ServerSocketChannel channel = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    try {
      removeIfStale(path);
      channel.bind(UnixDomainSocketAddress.of(path));
      Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rw-------"));
      // Until now the umask set the mode, so whoever has connected may be a stranger.
      channel.configureBlocking(false);
      for (SocketChannel early = channel.accept(); early != null; early = channel.accept()) {
        early.close();
      }
      channel.configureBlocking(true);
      return new PrivateSocket(path, channel);
    } catch (SocketException e) {
      channel.close();
      throw new IOException(
          "cannot listen at " + path + ": " + e.getMessage() + "; give another --control PATH", e);
    } catch (IOException e) {
      channel.close();
      throw e;
    }
  }

  private static void removeIfStale(Path path) throws IOException {
    if (!Files.exists(path, NOFOLLOW_LINKS)) {
      return;
    }
    if (((Integer) Files.getAttribute(path, "unix:mode", NOFOLLOW_LINKS) & S_IFMT) != S_IFSOCK) {
      throw new IOException(path + " exists and is not a socket; give another --control PATH");
    }
    try {
      SocketChannel.open(UnixDomainSocketAddress.of(path)).close();
    } catch (ConnectException e) {
      Files.deleteIfExists(path);
      return;
    }
    throw new IOException(
        path + " is in use by another daemon; stop that, or give this one its own --control PATH");
  }

  SocketChannel accept() throws IOException {
    return channel.accept();
  }

  private Object inode() throws IOException {
    return Files.getAttribute(path, "unix:ino", NOFOLLOW_LINKS);
  }

  /** Leaves the file if it has since become another daemon's. */
  @Override
  public void close() throws IOException {
    try (channel) {
      if (channel.isOpen() && Files.exists(path, NOFOLLOW_LINKS) && inode().equals(inode)) {
        Files.delete(path);
      }
    }
  }
}
