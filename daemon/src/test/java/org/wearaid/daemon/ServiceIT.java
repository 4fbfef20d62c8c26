package org.wearaid.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.wearaid.block.testing.Run;
import org.wearaid.daemon.linux.NotifySocket;
import org.wearaid.nbd.Authority;

/** A daemon as a service manager runs it, with all that its configuration can switch on. */
class ServiceIT extends EndToEnd {
  @Test
  void everyEndpointAnswersOnceTheManagerIsToldSo() throws IOException {
    assumeTrue(Files.isWritable(Path.of("/dev/fuse")), "FUSE needs /dev/fuse");
    create("mirror", blanks("member", 2));
    Authority authority = new Authority(folder, "ca");
    authority.server("pki");
    String trusted = "?tls-certificates=" + authority.client("client");
    String anonymous = "?tls-certificates=" + authority.anonymous("anonymous");
    Files.writeString(
        folder.resolve("tank.toml"),
        """
        members = "member*"
        nbd = "127.0.0.1:0"
        tls-certificates = "pki"
        tls-verify-peer = true
        fuse = "fuse"
        repair-share = "35%"
        """);
    NotifySocket manager = closeLater(new NotifySocket(folder + "/notify"));
    ProcessBuilder serve = command("serve", "--config", "tank.toml");
    serve.environment().put("NOTIFY_SOCKET", folder + "/notify");
    try (Served daemon = new Served(serve, folder.resolve("log"))) {
      try {
        assertThat(manager.next()).isEqualTo("READY=1");
        Path file = folder.resolve("fuse/volume");
        assertThat(Files.size(file)).isPositive();
        assertThat(daemon.awaitReady().uri()).startsWith("nbds://127.0.0.1:");

        Path image = noise("image", MIB);
        Run.of("nbdcopy", image, daemon.uri() + trusted).succeeded();
        Run.of("cmp", "-n", MIB, image, file).succeeded();
        assertThat(Run.of("nbdinfo", daemon.uri() + anonymous).exitCode()).isNotZero();
      } finally {
        daemon.signal("TERM"); // A kill would leave the mount behind.
        daemon.assertExit(0);
      }
      assertThat(manager.next()).isEqualTo("STOPPING=1");
      assertThat(daemon.log())
          .containsPattern("changed repair-share from .* to 35%")
          .contains("TLS with an NBD client failed")
          .doesNotContain("\tat ");
    }
  }
}
