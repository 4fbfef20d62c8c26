package org.wearaid.nbd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.wearaid.nbd.Wire.MIB;
import static org.wearaid.nbd.Wire.READ;
import static org.wearaid.nbd.Wire.noise;
import static org.wearaid.nbd.Wire.request;

import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.wearaid.nbd.MemoryDevice.Held;

class LifecycleTest extends ServerFixture {
  @Test
  void socketIsPrivateAndGoesWithTheServer() throws IOException {
    RawClient idle = simpleClient();
    RawClient negotiating = connect();
    assertThat(Files.getPosixFilePermissions(socketEndpoint().path()))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    server.close();
    assertThat(folder).isEmptyDirectory();
    idle.assertDisconnected();
    negotiating.assertDisconnected();
  }

  @Test
  void staleSocketIsReplaced() throws IOException {
    try (ServerSocketChannel crashed = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
      crashed.bind(UnixDomainSocketAddress.of(socketEndpoint().path()));
    }
    assertThat(socketEndpoint().path()).exists();
    simpleClient().assertUsable();
  }

  @Test
  void liveSocketIsLeftAlone() throws IOException {
    assertRefused(endpoint(), "another server listens there");
    simpleClient().assertUsable();
  }

  @Test
  void whatIsNotASocketIsLeftAlone() throws IOException {
    Path file = Files.writeString(folder.resolve("file"), "precious");
    Path link = Files.createSymbolicLink(folder.resolve("link"), folder.resolve("nowhere"));
    for (Path path : List.of(file, link, folder)) {
      assertRefused(new Endpoint.Unix(path), "is not a socket");
    }
    assertThat(file).hasContent("precious");
    assertThat(link).isSymbolicLink();
  }

  @Test
  void closeSparesAFileThatTookTheSocketsPlace() throws IOException {
    serve(Limits.DEFAULT);
    Files.delete(socketEndpoint().path());
    try (NbdServer successor = NbdServer.start(socketEndpoint(), "", device)) {
      server.close();
      assertThat(successor.endpoint()).isEqualTo(server.endpoint());
      simpleClient().assertUsable();
    }
  }

  @Test
  void pathMayBeAsLongAsASocketAllowsAndNoLonger() throws IOException {
    String longest = "s".repeat(107 - folder.toString().length() - 1);
    assertRefused(new Endpoint.Unix(folder.resolve(longest + "s")), "108 bytes");
    assertThat(folder).isEmptyDirectory();
    serve(new Endpoint.Unix(folder.resolve(longest)), Limits.DEFAULT);
    assertThat(folder.resolve(longest)).exists();
  }

  @Test
  void missingFolderIsNamed() {
    assertRefused(new Endpoint.Unix(folder.resolve("missing/nbd.sock")), "folder does not exist");
  }

  @Test
  void portIsResolvedHeldAndFreeAgainAfterClose() throws IOException {
    serve("tcp", Limits.DEFAULT);
    Endpoint endpoint = server.endpoint();
    assertThat(endpoint.toString()).matches("127\\.0\\.0\\.1:[1-9][0-9]+");
    simpleClient().assertUsable();
    assertRefused(endpoint, "in use");
    server.close();
    serve(endpoint, Limits.DEFAULT);
    simpleClient().assertUsable();
  }

  @Test
  void closeAnswersRequestsInFlightAndLeavesTheRestToBeResent() throws Exception {
    serve(depth(1));
    RawClient idle = simpleClient();
    RawClient client = simpleClient();
    device.holding = true;
    client.send(Wire.write(1, 0, new byte[1]), Wire.write(2, 1, new byte[1]));
    Held write = device.nextHeld();
    FutureTask<Void> closing = new FutureTask<>(this::closeServer);
    Thread closer = new Thread(closing);
    closer.start();
    idle.assertDisconnected();
    Await.until("close waits for the write", () -> closer.getState() == Thread.State.TIMED_WAITING);
    write.finish();
    assertThat(client.replyTo(1, 0).error()).isZero();
    client.assertDisconnected();
    closing.get();
    assertThat(device.calls).containsExactly("write 0+1");
  }

  @Test
  void closeGivesUpOnAClientThatDoesNotRead() throws IOException {
    serve(new Limits(64, NEVER, 64, 256, MIB, MIB, MIB, Duration.ofMillis(1)));
    RawClient client = simpleClient().send(request(READ, 0, 1, 0, 16 * MIB));
    client.in.readInt();
    server.close();
    assertThat(client.in.readAllBytes().length).isLessThan(16 * MIB);
  }

  @Test
  void closeGivesUpOnAHungDeviceWhichMayStillUseItsBuffer() throws Exception {
    serve(new Limits(64, NEVER, 64, 256, MIB, MIB, MIB, Duration.ofMillis(1)));
    device.holding = true;
    RawClient client = simpleClient().send(Wire.write(1, 0, noise(1, MIB)));
    Held write = device.nextHeld();
    server.close();
    client.assertDisconnected();
    write.finish();
    assertThat(device.content(0, MIB)).isEqualTo(noise(1, MIB));
    server = null; // With its event loops gone, it cannot take the buffer back.
  }

  @Test
  void impossibleExportNameIsRefusedBeforeListening() {
    for (String name : List.of("x".repeat(4097), "a\0b")) {
      assertThatThrownBy(() -> NbdServer.start(socketEndpoint(), name, device))
          .isInstanceOf(IllegalArgumentException.class);
    }
    assertThat(folder).isEmptyDirectory();
  }

  private Void closeServer() throws IOException {
    server.close();
    return null;
  }

  private void assertRefused(Endpoint endpoint, String reason) {
    assertThatThrownBy(() -> NbdServer.start(endpoint, "", device))
        .isInstanceOf(IOException.class)
        .hasMessageStartingWith("cannot listen on " + endpoint + ": ")
        .hasMessageContaining(reason)
        .hasMessageNotContaining("\n");
  }
}
