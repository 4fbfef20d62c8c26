package org.wearaid.daemon.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wearaid.array.CreateOptions;
import org.wearaid.array.OpenMode;
import org.wearaid.array.Settings;
import org.wearaid.array.Volume;
import org.wearaid.block.testing.LoopDevice;
import org.wearaid.block.testing.Run;
import org.wearaid.daemon.config.Security;
import org.wearaid.daemon.member.Creation;
import org.wearaid.daemon.member.Members;
import org.wearaid.daemon.member.Selection;
import org.wearaid.daemon.setting.Setting;
import org.wearaid.emu.Timing;
import org.wearaid.erasure.Level;
import org.wearaid.nbd.Endpoint;

class ExportTest {
  @TempDir Path folder;
  private List<Path> members;

  @BeforeEach
  void makeArray() throws IOException {
    members =
        List.of(
            LoopDevice.sparseFile(folder.resolve("m0"), 64 << 20),
            LoopDevice.sparseFile(folder.resolve("m1"), 64 << 20));
    Creation.create(new CreateOptions("tank", Level.MIRROR, 0.2), members, false);
  }

  private Export open(String endpoint) throws IOException {
    return Export.open(members, OpenMode.READ_WRITE, Endpoint.parse(endpoint), Timing.NORMAL);
  }

  private Export open(OpenMode mode, Map<Setting, String> settings) throws IOException {
    NbdAccess nbd = NbdAccess.of(new Endpoint.Unix(folder.resolve("nbd")), Security.DEFAULT);
    return Export.open(
        Selection.all(members), mode, new Outlets(nbd, null, null), Timing.NORMAL, settings);
  }

  private Settings settingsInTheLabels() throws IOException {
    try (Members drives = Selection.all(members).open(OpenMode.READ_ONLY, Timing.NORMAL);
        Volume volume = Volume.open(drives.drives(), OpenMode.READ_ONLY)) {
      return volume.upkeep().settings();
    }
  }

  private Export open(List<Path> paths, Endpoint nbd, Endpoint.Tcp metrics) throws IOException {
    Outlets outlets = new Outlets(NbdAccess.of(nbd, Security.DEFAULT), null, metrics);
    return Export.open(Selection.all(paths), OpenMode.READ_WRITE, outlets, Timing.NORMAL, Map.of());
  }

  @Test
  void theMetricsPortIsTakenFirstAndGivenBackByAStartThatFails() throws IOException {
    Path before = Files.copy(members.get(0), folder.resolve("before"));
    Endpoint nbd = new Endpoint.Unix(folder.resolve("nbd"));
    Endpoint.Tcp metrics;
    try (var other = new ServerSocket(0, 1, InetAddress.ofLiteral("127.0.0.1"))) {
      metrics = new Endpoint.Tcp("127.0.0.1", other.getLocalPort());
      assertThatThrownBy(() -> open(members, nbd, metrics)).hasMessageContaining("free port");
    }
    assertThatThrownBy(() -> open(members, metrics, metrics)).hasMessageContaining("free port");
    assertThatThrownBy(() -> open(List.of(folder.resolve("absent")), nbd, metrics))
        .hasMessageContaining("absent");
    assertThat(Files.mismatch(members.get(0), before)).isEqualTo(-1);

    for (int start = 0; start < 2; start++) {
      try (Export export = open(members, nbd, metrics)) {
        assertThat(export.status().path("metrics_url").asText())
            .isEqualTo("http://" + metrics + "/metrics");
      }
    }
  }

  @Test
  void configuredSettingsStayWithTheArrayUnlessItIsReadOnly() throws IOException {
    open(OpenMode.READ_WRITE, Map.of(Setting.REPAIR_SHARE, "35%")).close();
    open(OpenMode.READ_WRITE, Map.of(Setting.SCRUB_INTERVAL, "off")).close();
    open(OpenMode.READ_ONLY, Map.of(Setting.REPAIR_SHARE, "5%")).close();
    assertThat(settingsInTheLabels())
        .isEqualTo(Settings.DEFAULT.withRepairShare(0.35).withScrubInterval(null));
  }

  @Test
  void anEndpointThatCannotWorkIsRefusedBeforeAnyMemberIsWritten() throws IOException {
    Path before = Files.copy(members.get(0), folder.resolve("before"));
    Path socket = folder.resolve("socket");
    try (var tcp = new ServerSocket(0, 1, InetAddress.ofLiteral("127.0.0.1"));
        var unix = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
      unix.bind(UnixDomainSocketAddress.of(socket));
      assertThatThrownBy(() -> open("127.0.0.1:" + tcp.getLocalPort()))
          .hasMessageContaining("free port");
      assertThatThrownBy(() -> open("unix:" + socket)).hasMessageContaining("another server");
    }
    assertThatThrownBy(() -> open("unix:" + before)).hasMessageContaining("not a socket");
    assertThatThrownBy(() -> open("unix:" + folder + "/no/nbd")).hasMessageContaining("create it");
    assertThatThrownBy(() -> open("unix:" + folder + "/" + "x".repeat(108)))
        .hasMessageContaining("shorter");
    assertThat(Files.mismatch(members.get(0), before)).isEqualTo(-1);

    try (Export overStaleSocket = open("unix:" + socket)) {
      assertThat(overStaleSocket.status().path("nbd_uri").asText()).endsWith("/socket");
    }
  }

  @Test
  void aDriveThatWasFormattedSinceItWasTheArraysIsNamedAndNotWritten() throws IOException {
    Run.of("mkfs.ext4", "-q", "-F", "-E", "nodiscard", members.get(1)).succeeded();
    Path before = Files.copy(members.get(1), folder.resolve("before"));

    try (Export export = open(OpenMode.READ_WRITE, Map.of())) {
      assertThat(export.status().path("state").asText()).isEqualTo("degraded");
      assertThat(export.status().path("ignored").toString()).contains("m1: now holds an ext2");
    }
    assertThat(Files.mismatch(members.get(1), before)).isEqualTo(-1);
  }
}
