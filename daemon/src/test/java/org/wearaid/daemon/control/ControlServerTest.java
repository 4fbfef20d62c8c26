package org.wearaid.daemon.control;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import com.fasterxml.jackson.databind.node.TextNode;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ControlServerTest {
  private Path path;
  private ControlClient client;

  @BeforeEach
  void choosePath(@TempDir Path folder) {
    path = folder.resolve("control");
    client = new ControlClient(path);
  }

  @Test
  void aPrivateSocketCarriesResultsAndErrors() throws IOException {
    try (var _ = echo()) {
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(path)))
          .isEqualTo("rw-------");
      assertThat(client.call("hello").asText()).isEqualTo("hello");
      assertThatIOException().isThrownBy(() -> client.call("fail")).withMessage("as asked");
    }
    assertThat(path).doesNotExist();
    assertThatIOException()
        .isThrownBy(() -> client.call("hello"))
        .withMessageContaining("no daemon answers");
  }

  @Test
  void aStaleSocketIsReplacedAndALiveOneIsNot() throws IOException {
    deafListener().close();
    try (var _ = echo()) {
      assertThatIOException().isThrownBy(this::echo).withMessageContaining("another daemon");
      assertThat(client.call("first").asText()).isEqualTo("first");
    }
  }

  @Test
  void aFileAtThePathIsLeftAlone() throws IOException {
    Files.writeString(path, "precious");
    assertThatIOException().isThrownBy(this::echo).withMessageContaining("not a socket");
    assertThat(path).hasContent("precious");
  }

  @Test
  void closingLeavesASuccessorsSocket() throws IOException {
    ControlServer first = echo();
    Files.delete(path);
    try (var _ = echo()) {
      first.close();
      assertThat(client.call("second").asText()).isEqualTo("second");
    }
  }

  @Test
  void silentAndGarbledClientsBlockNobody() throws IOException {
    List<SocketChannel> silent = new ArrayList<>();
    try (var _ = echo()) {
      for (int i = 0; i <= ControlServer.MAX_UNHEARD_CLIENTS; i++) {
        silent.add(SocketChannel.open(UnixDomainSocketAddress.of(path)));
      }
      assertThat(silent.getFirst().read(ByteBuffer.allocate(1))).as("the oldest").isEqualTo(-1);
      silent.getLast().write(ByteBuffer.wrap("{]".getBytes(UTF_8)));
      silent.getLast().close();
      assertThat(client.call("hello").asText()).isEqualTo("hello");
    } finally {
      for (SocketChannel channel : silent) {
        channel.close();
      }
    }
  }

  @Test
  void aClientGivesUpOnAFrozenDaemon() throws IOException {
    try (var _ = deafListener()) {
      assertThatIOException()
          .isThrownBy(() -> client.call("status", Duration.ofMillis(50)))
          .withMessageContaining("does not answer");
    }
  }

  private ServerSocketChannel deafListener() throws IOException {
    return ServerSocketChannel.open(StandardProtocolFamily.UNIX)
        .bind(UnixDomainSocketAddress.of(path));
  }

  private ControlServer echo() throws IOException {
    return ControlServer.start(
        path,
        (command, _) -> {
          if (command.equals("fail")) {
            throw new IOException("as asked");
          }
          return TextNode.valueOf(command);
        });
  }
}
