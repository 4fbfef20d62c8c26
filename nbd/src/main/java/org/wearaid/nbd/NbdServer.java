package org.wearaid.nbd;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.unix.UnixChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.Closeable;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.wearaid.block.BlockDevice;

/** Serves one block device to NBD clients, on event loops of its own. Safe for any thread. */
public final class NbdServer implements Closeable {
  private static final int MAX_EVENT_LOOPS = 8;
  private static final long LOOP_EXIT_SECONDS = 2;

  private final Service service;
  private final UnpooledByteBufAllocator allocator = new UnpooledByteBufAllocator(true);
  private final EventLoopGroup loops;
  private final Listener listener;
  private boolean closed; // Guarded by this.

  private NbdServer(Endpoint endpoint, Service service) throws IOException {
    this.service = service;
    int loopCount = Math.min(Runtime.getRuntime().availableProcessors(), MAX_EVENT_LOOPS);
    loops =
        new MultiThreadIoEventLoopGroup(
            loopCount,
            new DefaultThreadFactory("nbd"),
            EpollIoHandler.newFactory(0, Lingering::forAnyLoop));
    try {
      listener = Listener.open(endpoint, bootstrap());
    } catch (IOException | RuntimeException e) {
      stopLoops();
      throw e;
    }
  }

  /**
   * Returns once clients can connect. Both {@code exportName} and the empty name reach the device.
   * A Unix socket gets mode 0600, and replaces nothing but a socket that no one listens on.
   *
   * @throws IOException with a message of one line, fit to show to a user
   */
  public static NbdServer start(Endpoint endpoint, String exportName, BlockDevice device)
      throws IOException {
    return start(endpoint, exportName, device, null, Limits.DEFAULT);
  }

  /** The same, and with a {@code tls} it tells nothing to a client that has not started TLS. */
  public static NbdServer start(
      Endpoint endpoint, String exportName, BlockDevice device, @Nullable Tls tls)
      throws IOException {
    return start(endpoint, exportName, device, tls, Limits.DEFAULT);
  }

  static NbdServer start(
      Endpoint endpoint, String exportName, BlockDevice device, @Nullable Tls tls, Limits limits)
      throws IOException {
    if (!Epoll.isAvailable()) {
      throw new IOException(
          "cannot load Netty's epoll library, which needs Linux on x86-64 or AArch64 and a"
              + " java.io.tmpdir that is writable and not mounted noexec",
          Epoll.unavailabilityCause());
    }
    return new NbdServer(endpoint, new Service(new Export(exportName, device), limits, tls));
  }

  /** Where it listens, with the real port if port 0 was asked for. */
  public Endpoint endpoint() {
    return listener.endpoint();
  }

  public boolean requiresTls() {
    return service.tls() != null;
  }

  /** The URI by which clients reach the export, in the scheme {@code nbds} if they need TLS. */
  public String uri() {
    String plain = endpoint().uri(new String(service.export().name(), UTF_8));
    return requiresTls() ? plain.replaceFirst("^nbd", "nbds") : plain;
  }

  /**
   * Stops accepting, removes the socket file, and closes each connection once its requests in
   * flight are answered, or after five seconds. The device is neither flushed nor closed.
   */
  @Override
  public synchronized void close() throws IOException {
    if (closed) {
      return;
    }
    closed = true;
    try {
      listener.close();
    } finally {
      Connections connections = service.connections();
      connections.stop();
      if (!connections.awaitEmpty(service.limits().closeTime())) {
        connections.abort();
      }
      stopLoops();
      service.pool().close();
    }
  }

  /** The memory that connections and their requests hold. */
  long heldBytes() {
    return service.pool().lentBytes() + allocator.metric().usedDirectMemory();
  }

  private ServerBootstrap bootstrap() {
    return new ServerBootstrap()
        .group(loops)
        .childOption(ChannelOption.ALLOCATOR, allocator)
        // Requests before a disconnect request count, whichever half the client closes after it.
        .childOption(ChannelOption.ALLOW_HALF_CLOSURE, true)
        .childOption(ChannelOption.AUTO_CLOSE, false)
        .childHandler(
            new ChannelInitializer<UnixChannel>() {
              @Override
              protected void initChannel(UnixChannel channel) {
                channel.pipeline().addLast(new Handshake(service, channel, Peer.of(channel)));
              }
            });
  }

  private void stopLoops() {
    loops
        .shutdownGracefully(0, LOOP_EXIT_SECONDS, TimeUnit.SECONDS)
        .awaitUninterruptibly(LOOP_EXIT_SECONDS, TimeUnit.SECONDS);
  }
}
