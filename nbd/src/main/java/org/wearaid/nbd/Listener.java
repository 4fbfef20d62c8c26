package org.wearaid.nbd;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelOption;
import io.netty.channel.ServerChannel;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.epoll.EpollServerDomainSocketChannel;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.socket.SocketProtocolFamily;
import java.io.Closeable;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The accepting socket of an endpoint, with the socket options that suit its kind. */
record Listener(Endpoint endpoint, Channel channel, @Nullable SocketFile file)
    implements Closeable {
  /** TCP grows its buffer by itself. A Unix socket's is too small to keep long reads flowing. */
  private static final int UNIX_SEND_BUFFER_BYTES = 1 << 20;

  static Listener open(Endpoint endpoint, ServerBootstrap bootstrap) throws IOException {
    try {
      return switch (endpoint) {
        case Endpoint.Unix unix -> openUnix(unix, bootstrap);
        case Endpoint.Tcp tcp -> openTcp(tcp, bootstrap);
      };
    } catch (IOException e) {
      String reason = e instanceof UnknownHostException ? "the host is unknown" : e.getMessage();
      throw new IOException("cannot listen on " + endpoint + ": " + reason, e);
    }
  }

  private static Listener openUnix(Endpoint.Unix endpoint, ServerBootstrap bootstrap)
      throws IOException {
    SocketFile file = SocketFile.listen(endpoint.path(), Libc.MAX_SOCKET_PATH_BYTES, false);
    ChannelFactory<ServerChannel> factory =
        () -> new EpollServerDomainSocketChannel(file.fd(), true);
    bootstrap.channelFactory(factory).childOption(ChannelOption.SO_SNDBUF, UNIX_SEND_BUFFER_BYTES);
    try {
      return new Listener(endpoint, await(bootstrap.register()), file);
    } catch (IOException e) {
      file.delete();
      throw e;
    }
  }

  private static Listener openTcp(Endpoint.Tcp endpoint, ServerBootstrap bootstrap)
      throws IOException {
    InetAddress address = InetAddress.getAllByName(endpoint.host())[0];
    // With its default of IPv6, Netty would widen 0.0.0.0 to every IPv6 address as well.
    SocketProtocolFamily family =
        address instanceof Inet4Address ? SocketProtocolFamily.INET : SocketProtocolFamily.INET6;
    ChannelFactory<ServerChannel> factory = () -> new EpollServerSocketChannel(family);
    bootstrap
        .channelFactory(factory)
        .option(ChannelOption.SO_REUSEADDR, true)
        .childOption(ChannelOption.TCP_NODELAY, true)
        // A host that vanishes would otherwise keep its connections for good.
        .childOption(ChannelOption.SO_KEEPALIVE, true)
        .childOption(EpollChannelOption.TCP_KEEPIDLE, 60)
        .childOption(EpollChannelOption.TCP_KEEPINTVL, 10)
        .childOption(EpollChannelOption.TCP_KEEPCNT, 12);
    Channel channel = await(bootstrap.bind(address, endpoint.port()));
    int port = ((InetSocketAddress) channel.localAddress()).getPort();
    return new Listener(new Endpoint.Tcp(endpoint.host(), port), channel, null);
  }

  private static Channel await(ChannelFuture opening) throws IOException {
    if (!opening.awaitUninterruptibly().isSuccess()) {
      throw new IOException(opening.cause().getMessage(), opening.cause());
    }
    return opening.channel();
  }

  @Override
  public void close() throws IOException {
    try {
      if (file != null) {
        file.delete();
      }
    } finally {
      channel.close().awaitUninterruptibly(1, TimeUnit.SECONDS);
    }
  }
}
