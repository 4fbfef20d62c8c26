package org.wearaid.nbd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.Closeable;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ByteChannel;
import java.nio.channels.Channels;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(value = Await.SECONDS, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class UnixListenerTest {
  private Path path;
  private UnixListener listener;
  private SocketChannel client;
  private ByteChannel accepted;

  @BeforeEach
  void connect(@TempDir Path folder) throws IOException {
    path = folder.resolve("socket");
    listener = UnixListener.open(path);
    client = SocketChannel.open(UnixDomainSocketAddress.of(path));
    accepted = listener.accept();
  }

  @AfterEach
  void disconnect() throws IOException {
    client.close();
    accepted.close();
    listener.close();
  }

  @Test
  void moreThanASocketHoldsPassesBothWays() throws Exception {
    byte[] data = Wire.noise(1, Wire.MIB);
    FutureTask<Long> echo =
        inBackground(
            () -> {
              try (ByteChannel channel = accepted) {
                byte[] received = Channels.newInputStream(channel).readAllBytes();
                Channels.newOutputStream(channel).write(received);
                return (long) received.length;
              }
            });
    Channels.newOutputStream(client).write(data);
    client.shutdownOutput();
    assertThat(Arrays.mismatch(Channels.newInputStream(client).readAllBytes(), data)).isEqualTo(-1);
    assertThat(echo.get()).isEqualTo(Wire.MIB);
  }

  @Test
  void closingEndsAReadAndAnAcceptThatWait() throws Exception {
    assertEndedByClosing(accepted, () -> accepted.read(ByteBuffer.allocate(1)));
    assertEndedByClosing(listener, listener::accept);
    assertThat(path).doesNotExist();
  }

  @Test
  void writingToAClientThatHasLeftFails() throws IOException {
    client.close();
    assertThatIOException().isThrownBy(() -> accepted.write(ByteBuffer.allocate(1)));
  }

  @Test
  void aSecondCloseSparesTheSuccessor() throws IOException {
    assertThatThrownBy(() -> UnixListener.open(path)).isInstanceOf(SocketInUseException.class);
    accepted.close();
    listener.close();
    try (var _ = UnixListener.open(path)) {
      listener.close();
      assertThat(path).exists();
    }
  }

  @Test
  void aPathThatJavaCannotConnectToIsRefused() throws IOException {
    Path longest = Path.of(path + "s".repeat(106 - path.toString().length()));
    try (var _ = UnixListener.open(longest);
        SocketChannel reached = SocketChannel.open(UnixDomainSocketAddress.of(longest))) {
      assertThat(reached.isConnected()).isTrue();
    }
    Path tooLong = Path.of(longest + "s");
    assertThatIOException()
        .isThrownBy(() -> SocketChannel.open(UnixDomainSocketAddress.of(tooLong)))
        .withMessageContaining("too long");
    assertThatIOException()
        .isThrownBy(() -> UnixListener.open(tooLong))
        .withMessageContaining("107 bytes");
  }

  private static void assertEndedByClosing(Closeable socket, Callable<?> call) throws Exception {
    FutureTask<?> waiting = inBackground(call);
    Thread.sleep(100); // If the call has not begun by then, it must fail in the same way.
    socket.close();
    assertThatThrownBy(waiting::get).hasCauseInstanceOf(ClosedChannelException.class);
  }

  private static <T> FutureTask<T> inBackground(Callable<T> call) {
    FutureTask<T> task = new FutureTask<>(call);
    Thread.ofPlatform().daemon().start(task);
    return task;
  }
}
