package org.wearaid.daemon.service;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.net.UnixDomainSocketAddress;
import java.net.UnknownHostException;
import java.nio.channels.SocketChannel;
import java.nio.channels.UnsupportedAddressTypeException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.wearaid.nbd.Endpoint;

/**
 * Finds out whether a server could listen, before a recovery is spent on it. It never listens
 * itself: a client that waits for the daemon would take that for the volume.
 */
final class EndpointCheck {
  private static final int MAX_SOCKET_PATH_BYTES = 107;
  private static final int S_IFMT = 0170000;
  private static final int S_IFSOCK = 0140000;
  private static final String UNKNOWN_HOST = "the host is unknown; check its name";

  private EndpointCheck() {}

  static void requireFree(Endpoint endpoint) throws IOException {
    try {
      switch (endpoint) {
        case Endpoint.Unix(Path path) -> checkUnix(path);
        case Endpoint.Tcp(String host, int port) -> checkTcp(host, port);
      }
    } catch (IOException e) {
      throw cannotListen(endpoint, e.getMessage(), e);
    }
  }

  /** Opens no socket. */
  static void requireKnownHost(Endpoint endpoint) throws IOException {
    try {
      if (endpoint instanceof Endpoint.Tcp tcp) {
        InetAddress _ = InetAddress.getAllByName(tcp.host())[0];
      }
    } catch (UnknownHostException e) {
      throw cannotListen(endpoint, UNKNOWN_HOST, e);
    }
  }

  private static IOException cannotListen(
      Endpoint endpoint, @Nullable String reason, IOException cause) {
    return new IOException("cannot listen on " + endpoint + ": " + reason, cause);
  }

  private static void checkTcp(String host, int port) throws IOException {
    try (SocketChannel socket = SocketChannel.open()) {
      socket.setOption(StandardSocketOptions.SO_REUSEADDR, true);
      socket.bind(new InetSocketAddress(InetAddress.getByName(host), port));
    } catch (UnknownHostException e) {
      throw new IOException(UNKNOWN_HOST, e);
    } catch (UnsupportedAddressTypeException e) {
      throw new IOException("this machine has no IPv6; choose an IPv4 address", e);
    } catch (IOException e) {
      throw new IOException(
          e.getMessage() + "; choose a free port on an address of this machine", e);
    }
  }

  private static void checkUnix(Path path) throws IOException {
    int pathBytes = path.toString().getBytes(UTF_8).length;
    if (pathBytes > MAX_SOCKET_PATH_BYTES) {
      throw new IOException(
          "the path has %d bytes and a socket allows %d; choose a shorter one"
              .formatted(pathBytes, MAX_SOCKET_PATH_BYTES));
    }
    if (Files.exists(path, NOFOLLOW_LINKS)) {
      if (((Integer) Files.getAttribute(path, "unix:mode", NOFOLLOW_LINKS) & S_IFMT) != S_IFSOCK) {
        throw new IOException("it exists and is not a socket; move it or choose another path");
      }
      // The JDK allows one byte less than Linux.
      if (pathBytes < MAX_SOCKET_PATH_BYTES && hasListener(path)) {
        throw new IOException("another server listens there; stop it or choose another path");
      }
    }
    Path folder = Objects.requireNonNull(path.toAbsolutePath().getParent());
    if (!Files.isDirectory(folder)) {
      throw new IOException("its folder does not exist; create it first");
    }
    if (!Files.isWritable(folder)) {
      throw new IOException("its folder is not writable; choose another path");
    }
  }

  private static boolean hasListener(Path path) throws IOException {
    try (SocketChannel probe = SocketChannel.open(StandardProtocolFamily.UNIX)) {
      probe.configureBlocking(false);
      probe.connect(UnixDomainSocketAddress.of(path));
      return true;
    } catch (ConnectException _) {
      return false;
    }
  }
}
