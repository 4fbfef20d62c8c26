package org.wearaid.nbd;

import io.netty.buffer.ByteBufAllocator;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslProvider;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.List;
import javax.net.ssl.SSLException;
import org.slf4j.LoggerFactory;

/** A server's certificate and key, and whom it trusts. Immutable. */
public final class Tls {
  /** How long a closing connection waits for a client that does not read its farewell. */
  private static final long FAREWELL_MILLIS = 100;

  private static final int MAX_CACHED_SESSIONS = 256;

  private final SslContext context;

  private Tls(SslContext context) {
    this.context = context;
  }

  /**
   * Reads {@code server-cert.pem} and {@code server-key.pem} in the folder.
   *
   * @param verifyPeer whether a client needs a certificate from an authority in {@code
   *     ca-cert.pem}, which {@code ca-crl.pem}, if there is one, has not revoked
   * @throws IOException with a message of one line, fit to show to a user
   */
  public static Tls load(Path folder, boolean verifyPeer) throws IOException {
    CertificateFolder files = new CertificateFolder(folder);
    List<X509Certificate> chain = files.chain();
    try {
      SslContextBuilder builder =
          SslContextBuilder.forServer(files.keyOf(chain.getFirst()), chain)
              .sslProvider(SslProvider.JDK)
              .protocols("TLSv1.3", "TLSv1.2")
              .sessionCacheSize(MAX_CACHED_SESSIONS);
      if (verifyPeer) {
        builder
            .clientAuth(ClientAuth.REQUIRE)
            .trustManager(ClientTrust.of(files.authorities(), files.revocations()));
      }
      Tls tls = new Tls(builder.build());
      warnUnlessValid(chain.getFirst(), folder);
      return tls;
    } catch (GeneralSecurityException | SSLException e) {
      Throwable reason = e.getCause() == null ? e : e.getCause();
      throw new IOException(
          "cannot use the certificates in %s (%s); check them with openssl verify"
              .formatted(folder, reason.getMessage()),
          e);
    }
  }

  /** No reason to keep a volume down: it is the clients who judge the certificate. */
  private static void warnUnlessValid(X509Certificate certificate, Path folder) {
    try {
      certificate.checkValidity();
    } catch (CertificateException _) {
      LoggerFactory.getLogger(Tls.class)
          .warn(
              "The certificate in {} is valid from {} to {}, so clients will refuse it; renew it",
              folder,
              certificate.getNotBefore().toInstant(),
              certificate.getNotAfter().toInstant());
    }
  }

  SslHandler newHandler(ByteBufAllocator allocator) {
    SslHandler handler = context.newHandler(allocator);
    handler.setHandshakeTimeoutMillis(0); // The deadline of NBD's handshake covers it.
    handler.setCloseNotifyFlushTimeoutMillis(FAREWELL_MILLIS);
    return handler;
  }
}
