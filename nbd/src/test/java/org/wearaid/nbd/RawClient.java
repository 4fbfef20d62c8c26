package org.wearaid.nbd;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.Closeable;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManagerFactory;
import org.wearaid.nbd.Wire.OptionReply;
import org.wearaid.nbd.Wire.Reply;

/** A blocking client that sends whatever a test tells it to, valid or not. */
final class RawClient implements Closeable {
  final SocketChannel socket;
  DataInputStream in;
  SSLSocket tls;
  private long lastCookie = Long.MIN_VALUE;

  /** Connects and reads the greeting. */
  RawClient(Endpoint endpoint) throws IOException {
    socket =
        SocketChannel.open(
            switch (endpoint) {
              case Endpoint.Unix unix -> UnixDomainSocketAddress.of(unix.path());
              case Endpoint.Tcp tcp -> new InetSocketAddress(tcp.host(), tcp.port());
            });
    in = new DataInputStream(Channels.newInputStream(socket));
    Wire.readGreeting(in);
  }

  RawClient send(byte[]... parts) throws IOException {
    if (tls != null) {
      tls.getOutputStream().write(Wire.join(parts));
      return this;
    }
    ByteBuffer bytes = ByteBuffer.wrap(Wire.join(parts));
    while (bytes.hasRemaining()) {
      socket.write(bytes);
    }
    return this;
  }

  RawClient fixedNewstyle() throws IOException {
    return send(Wire.int32(Wire.FIXED_NEWSTYLE | Wire.NO_ZEROES));
  }

  /** Trusts the authority in the folder, and shows no certificate. */
  RawClient startTls(Path folder, String protocol) throws IOException, GeneralSecurityException {
    assertThat(outcome(Wire.option(Wire.OPT_STARTTLS))).isEqualTo(Wire.REP_ACK);
    KeyStore trusted = KeyStore.getInstance("PKCS12");
    trusted.load(null, null);
    trusted.setCertificateEntry("ca", new CertificateFolder(folder).authorities().getFirst());
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(trusted);
    SSLContext context = SSLContext.getInstance(protocol);
    context.init(null, trust.getTrustManagers(), null);
    tls = (SSLSocket) context.getSocketFactory().createSocket(new Streams(), "localhost", 0, false);
    tls.startHandshake();
    assertThat(tls.getSession().getProtocol()).isEqualTo(protocol);
    in = new DataInputStream(tls.getInputStream());
    return this;
  }

  /** TLS wants a Socket, which a Unix channel does not give. Its end leaves the channel open. */
  private final class Streams extends Socket {
    private final InputStream plain = in;

    @Override
    public InputStream getInputStream() {
      return plain;
    }

    @Override
    public OutputStream getOutputStream() {
      return Channels.newOutputStream(socket);
    }

    @Override
    public boolean isConnected() {
      return true;
    }

    @Override
    public void shutdownOutput() {}
  }

  RawClient structured() throws IOException {
    assertThat(outcome(Wire.option(Wire.OPT_STRUCTURED_REPLY))).isEqualTo(Wire.REP_ACK);
    return this;
  }

  RawClient go() throws IOException {
    assertThat(outcome(Wire.go(""))).isEqualTo(Wire.REP_ACK);
    return this;
  }

  /** Sends an option and returns its replies, up to the acknowledgement or error. */
  List<OptionReply> haggle(byte[] option) throws IOException {
    send(option);
    List<OptionReply> replies = new ArrayList<>();
    do {
      replies.add(Wire.readOptionReply(in));
      assertThat(replies.getLast().option()).isEqualTo(ByteBuffer.wrap(option).getInt(8));
    } while (replies.getLast().type() > Wire.REP_ACK);
    return replies;
  }

  int outcome(byte[] option) throws IOException {
    return haggle(option).getLast().type();
  }

  /** Makes one request and awaits its reply. A write sends zeroes. */
  Reply call(int type, int flags, long offsetBytes, long lengthBytes) throws IOException {
    byte[] payload = new byte[type == Wire.WRITE ? (int) lengthBytes : 0];
    send(Wire.request(type, flags, ++lastCookie, offsetBytes, lengthBytes), payload);
    return replyTo(lastCookie, type == Wire.READ ? (int) lengthBytes : 0);
  }

  void write(long offsetBytes, byte[] data) throws IOException {
    send(Wire.write(++lastCookie, offsetBytes, data));
    assertThat(replyTo(lastCookie, 0).error()).isZero();
  }

  byte[] read(long offsetBytes, int lengthBytes) throws IOException {
    return call(Wire.READ, 0, offsetBytes, lengthBytes).content();
  }

  Reply replyTo(long cookie, int simpleDataBytes) throws IOException {
    Reply reply = Wire.readReply(in, simpleDataBytes);
    assertThat(reply.cookie()).isEqualTo(cookie);
    return reply;
  }

  void assertUsable() throws IOException {
    assertThat(read(0, 4096)).hasSize(4096);
  }

  /** Waits for the server to close, and checks that it sent nothing more. */
  void assertDisconnected() throws IOException {
    try {
      assertThat(in.read()).isEqualTo(-1);
    } catch (SocketException e) {
      assertThat(e).hasMessageContaining("reset"); // It closed with input unread.
    }
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
