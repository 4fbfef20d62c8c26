package org.wearaid.daemon.service;

import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.wearaid.block.BlockDevice;
import org.wearaid.daemon.config.Security;
import org.wearaid.nbd.Endpoint;
import org.wearaid.nbd.NbdServer;
import org.wearaid.nbd.Tls;

/** An NBD endpoint that the operator's flags allow. The daemon listens through nothing else. */
public final class NbdAccess {
  private static final Logger LOG = LoggerFactory.getLogger(NbdAccess.class);

  private final Endpoint endpoint;
  private final @Nullable Tls tls;
  private final boolean isOpenToAll;

  private NbdAccess(Endpoint endpoint, @Nullable Tls tls, boolean isOpenToAll) {
    this.endpoint = endpoint;
    this.tls = tls;
    this.isOpenToAll = isOpenToAll;
  }

  /** Checks the flags and reads the certificates. It opens no socket. */
  public static NbdAccess of(Endpoint endpoint, Security security) throws IOException {
    Path folder = security.tlsCertificates();
    if (folder == null && security.tlsVerifyPeer()) {
      throw new IOException("--tls-verify-peer needs TLS; add --tls-certificates DIR");
    }
    boolean isLocal = endpoint.isLoopbackOrUnix();
    if (!isLocal && folder == null && !security.allowPlaintext()) {
      EndpointCheck.requireKnownHost(endpoint);
      throw new IOException(
          "whoever can reach %s would have the volume; add --tls-certificates DIR and --tls-verify-peer, or accept that with --allow-plaintext"
              .formatted(endpoint));
    }
    Tls tls = folder == null ? null : Tls.load(folder, security.tlsVerifyPeer());
    return new NbdAccess(endpoint, tls, !isLocal && !security.tlsVerifyPeer());
  }

  /** The same, or null if no endpoint is named. */
  public static @Nullable NbdAccess ifNamed(@Nullable Endpoint endpoint, Security security)
      throws IOException {
    if (endpoint == null && (security.tlsCertificates() != null || security.tlsVerifyPeer())) {
      throw new IOException("TLS needs an endpoint to protect; add --nbd HOST:PORT");
    }
    return endpoint == null ? null : of(endpoint, security);
  }

  Endpoint endpoint() {
    return endpoint;
  }

  NbdServer listen(String name, BlockDevice device) throws IOException {
    NbdServer server = NbdServer.start(endpoint, name, device, tls);
    if (isOpenToAll) {
      LOG.warn("Clients need no certificate: whoever reaches {} has the volume", server.uri());
    }
    return server;
  }
}
