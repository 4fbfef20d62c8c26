package org.wearaid.nbd;

import java.security.GeneralSecurityException;
import java.security.cert.CRL;
import java.security.cert.CertPathValidatorException;
import java.security.cert.Certificate;
import java.security.cert.PKIXBuilderParameters;
import java.security.cert.PKIXCertPathChecker;
import java.security.cert.TrustAnchor;
import java.security.cert.X509Certificate;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import javax.net.ssl.CertPathTrustManagerParameters;
import javax.net.ssl.TrustManagerFactory;

/**
 * Trusts a client whose certificate leads to an authority, unless a link of that chain is revoked.
 *
 * <p>The JDK's own check for revocation wants a fresh list from every issuer, or the network. Here,
 * as in qemu and nbdkit, only the lists at hand count.
 */
final class ClientTrust extends PKIXCertPathChecker {
  private final List<CRL> revocations;

  private ClientTrust(List<CRL> revocations) {
    this.revocations = List.copyOf(revocations);
  }

  static TrustManagerFactory of(List<X509Certificate> authorities, List<CRL> revocations)
      throws GeneralSecurityException {
    Set<TrustAnchor> anchors =
        authorities.stream()
            .filter(authority -> revocations.stream().noneMatch(list -> list.isRevoked(authority)))
            .map(authority -> new TrustAnchor(authority, null))
            .collect(Collectors.toSet());
    PKIXBuilderParameters rules = new PKIXBuilderParameters(anchors, null);
    rules.setRevocationEnabled(false);
    rules.addCertPathChecker(new ClientTrust(revocations));
    TrustManagerFactory factory = TrustManagerFactory.getInstance("PKIX");
    factory.init(new CertPathTrustManagerParameters(rules));
    return factory;
  }

  @Override
  public void check(Certificate certificate, Collection<String> unresolvedExtensions)
      throws CertPathValidatorException {
    if (revocations.stream().anyMatch(list -> list.isRevoked(certificate))) {
      throw new CertPathValidatorException("the certificate is revoked");
    }
  }

  @Override
  public void init(boolean isForward) {}

  @Override
  public boolean isForwardCheckingSupported() {
    return true;
  }

  @Override
  public Set<String> getSupportedExtensions() {
    return Set.of();
  }
}
