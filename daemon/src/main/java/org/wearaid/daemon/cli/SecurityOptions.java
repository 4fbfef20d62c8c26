package org.wearaid.daemon.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.wearaid.daemon.config.Security;
import picocli.CommandLine.Option;

/** The flags that say who may use the NBD endpoint. */
final class SecurityOptions {
  @Option(
      names = "--tls-certificates",
      paramLabel = "DIR",
      description = "Require TLS for NBD, with server-cert.pem and server-key.pem in this folder.")
  @Nullable Path certificates;

  @Option(
      names = "--tls-verify-peer",
      description = "Require a client certificate from an authority in that folder's ca-cert.pem.")
  boolean verifyPeer;

  @Option(
      names = "--allow-plaintext",
      description = "Serve NBD beyond loopback without TLS, to whoever can reach the port.")
  boolean allowPlaintext;

  Security security() {
    return new Security(certificates, verifyPeer, allowPlaintext);
  }
}
