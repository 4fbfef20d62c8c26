package org.wearaid.daemon.attach;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.wearaid.daemon.control.ControlClient;
import org.wearaid.nbd.Endpoint;

@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class AttachmentTest {
  @TempDir Path folder;

  @Test
  void aSuspendedDaemonIsGivenUpOn() throws IOException {
    Path socket = folder.resolve("socket");
    Duration patience = Duration.ofMillis(200);
    try (ServerSocketChannel silent = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
      silent.bind(UnixDomainSocketAddress.of(socket));
      assertThatThrownBy(() -> Attachment.attach(new ControlClient(socket), null, patience))
          .hasMessageContaining("suspended");
      assertThatThrownBy(() -> NbdConnection.open(new Endpoint.Unix(socket), patience))
          .hasMessageContaining("suspended");
    }
  }
}
