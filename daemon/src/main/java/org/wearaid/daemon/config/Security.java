package org.wearaid.daemon.config;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Who may use the NBD endpoint.
 *
 * @param tlsCertificates the folder of PEM files; with one, every client must use TLS
 * @param tlsVerifyPeer whether every client needs a certificate
 * @param allowPlaintext whether to listen beyond loopback without TLS
 */
public record Security(
    @Nullable Path tlsCertificates, boolean tlsVerifyPeer, boolean allowPlaintext) {
  /** No TLS, and this machine only. */
  public static final Security DEFAULT = new Security(null, false, false);
}
