package org.wearaid.nbd;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.wearaid.nbd.Wire.MIB;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wearaid.block.testing.Run;

/** Folders of certificates as users make them, and nbdinfo and qemu-img as the clients. */
class TlsClientsTest extends ServerFixture {
  private static final int SMALL_BYTES = 4 * MIB;

  private Authority authority;
  private Path own;
  private Path anonymous;

  @BeforeEach
  void issue() throws IOException {
    device = new MemoryDevice(SMALL_BYTES);
    authority = new Authority(folder, "ca");
    own = authority.server("server");
    anonymous = authority.anonymous("anonymous");
  }

  private void serve(boolean verifyPeer) throws IOException {
    tls = Tls.load(own, verifyPeer);
    serve("tcp", Limits.DEFAULT);
  }

  private Run nbdinfo(Path client) throws IOException {
    return Run.of("nbdinfo", server.uri() + "?tls-certificates=" + client);
  }

  private Run qemuImg(String command, Path client, Object... arguments) throws IOException {
    String credentials = "tls-creds-x509,id=tls,endpoint=client,dir=" + client;
    int port = ((Endpoint.Tcp) server.endpoint()).port();
    String image = "driver=nbd,host=127.0.0.1,tls-creds=tls,port=" + port;
    return Run.of("qemu-img", command, "--object", credentials, List.of(arguments), image);
  }

  @Test
  void bothConnectOverTlsAndNeitherWithout() throws IOException {
    serve(false);
    assertThat(nbdinfo(anonymous).succeeded().out())
        .contains("with TLS", "export-size: " + SMALL_BYTES);
    byte[] data = Wire.noise(1, SMALL_BYTES);
    Path image = Files.write(folder.resolve("image"), data);
    qemuImg("convert", anonymous, "-n", "-f", "raw", "--target-image-opts", image).succeeded();
    assertThat(Arrays.mismatch(device.content(0, SMALL_BYTES), data)).isEqualTo(-1);

    String plain = server.endpoint().uri("");
    assertThat(Run.of("nbdinfo", plain).err()).contains("server replied with error");
    assertThat(Run.of("qemu-img", "info", plain).err()).contains("the server requires TLS");
  }

  @Test
  void onlyAClientWithAGoodCertificateGetsIn() throws IOException {
    Path revoked = authority.client("revoked");
    authority.revoke(revoked, own);
    // Its issuer has the same name, so that the client does offer it.
    Path stranger = new Authority(Files.createDirectory(folder.resolve("other")), "ca").client("c");
    Files.copy(own.resolve("ca-cert.pem"), stranger.resolve("ca-cert.pem"), REPLACE_EXISTING);
    Path noClient = authority.issue("no-client", "client", "serverAuth", Authority.P256);
    serve(true);
    for (Path refused : List.of(anonymous, revoked, stranger, noClient)) {
      assertThat(nbdinfo(refused).exitCode()).as("%s", refused).isNotZero();
      assertThat(qemuImg("info", refused, "--image-opts").exitCode()).as("%s", refused).isNotZero();
    }
    assertThat(device.calls).isEmpty();
    Path good = authority.client("good");
    assertThat(nbdinfo(good).succeeded().out()).contains("with TLS");
    assertThat(qemuImg("info", good, "--image-opts").succeeded().out()).contains("4 MiB");
  }

  @ParameterizedTest
  @CsvSource({
    "rsa:2048, pkey, BEGIN PRIVATE",
    "rsa:2048, pkey -text -traditional, BEGIN RSA PRIVATE",
    Authority.P256 + ", pkey -text -traditional, BEGIN EC PRIVATE",
    "ed25519, pkey, BEGIN PRIVATE"
  })
  void aKeyMayBeOfAnyUsualKindAndSavedOnWindows(String type, String rewrite, String label)
      throws IOException {
    own = authority.issue("typed", "server", "serverAuth", type);
    Authority.openssl(own, rewrite + " -in server-key.pem -out rewritten");
    String key = Files.readString(own.resolve("rewritten"));
    assertThat(key).contains(label);
    Files.writeString(own.resolve("server-key.pem"), key.replace("\n", "\r\n"), UTF_16);
    serve(false);
    assertThat(nbdinfo(anonymous).succeeded().out()).contains("with TLS");
  }

  @Test
  void aFolderThatIsWrongIsNamedWithItsRemedy() throws IOException {
    Path list = Files.createSymbolicLink(own.resolve("ca-crl.pem"), folder.resolve("gone"));
    assertRefused("ca-crl.pem, which is missing");
    Files.delete(list);
    Files.writeString(list, "");
    assertRefused("ca-crl.pem lacks a whole PEM block");
    Path authorities = own.resolve("ca-cert.pem");
    String whole = Files.readString(authorities);
    Files.writeString(authorities, whole + whole.substring(0, 200));
    assertRefused("ca-cert.pem lacks a whole PEM block");
    Files.writeString(authorities, whole.replaceFirst("\n.*", ""));
    assertRefused("ca-cert.pem is damaged");
    Path key = own.resolve("server-key.pem");
    Files.copy(folder.resolve("ca/ca-key.pem"), key, REPLACE_EXISTING);
    assertRefused("server-key.pem is not the key of the first certificate");
    Authority.openssl(own, "pkey -in ../ca/ca-key.pem -aes128 -passout pass:secret -out", key);
    assertRefused("server-key.pem has a passphrase");
    Files.delete(key);
    assertRefused("server-key.pem, which is missing");
    own = own.resolve("server-cert.pem");
    assertRefused("is not a folder");
  }

  private void assertRefused(String cause) {
    assertThatThrownBy(() -> Tls.load(own, true))
        .isInstanceOf(IOException.class)
        .hasMessageContainingAll(cause, "; ")
        .hasMessageNotContaining("\n");
  }
}
