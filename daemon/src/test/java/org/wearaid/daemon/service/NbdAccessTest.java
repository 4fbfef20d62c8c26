package org.wearaid.daemon.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.daemon.config.Security;
import org.wearaid.nbd.Authority;
import org.wearaid.nbd.Endpoint;

/** Nothing here listens or looks up a name: the decision is made on the address alone. */
class NbdAccessTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"0.0.0.0:10809", "[::]:0", "192.0.2.1:1", "[::ffff:192.0.2.1]:1"})
  void beyondLoopbackItTakesTlsOrTheFlag(String text) throws IOException {
    Endpoint endpoint = Endpoint.parse(text);
    assertThatThrownBy(() -> NbdAccess.of(endpoint, Security.DEFAULT))
        .hasMessageContainingAll(text, "--tls-certificates", "--allow-plaintext");
    assertThat(NbdAccess.of(endpoint, new Security(null, false, true)).endpoint())
        .isEqualTo(endpoint);
    Path server = new Authority(folder, "ca").server("server");
    assertThat(NbdAccess.of(endpoint, new Security(server, false, false)).endpoint())
        .isEqualTo(endpoint);
  }

  @ParameterizedTest
  @ValueSource(strings = {"127.0.0.1:10809", "127.9.9.9:0", "[::1]:1", "unix:nbd"})
  void thisMachineNeedsNeither(String text) throws IOException {
    assertThat(NbdAccess.of(Endpoint.parse(text), Security.DEFAULT).endpoint()).hasToString(text);
  }

  @Test
  void noFlagThatAsksForTlsIsIgnored() {
    Endpoint local = Endpoint.parse("127.0.0.1:0");
    assertThatThrownBy(() -> NbdAccess.of(local, new Security(null, true, true)))
        .hasMessageContaining("add --tls-certificates");
    assertThatThrownBy(() -> NbdAccess.of(local, new Security(folder, false, true)))
        .hasMessageContaining("server-cert.pem");
    assertThatThrownBy(() -> NbdAccess.ifNamed(null, new Security(folder, false, false)))
        .hasMessageContaining("add --nbd");
  }
}
