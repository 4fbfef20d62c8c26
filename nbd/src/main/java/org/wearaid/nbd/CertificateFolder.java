package org.wearaid.nbd;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.cert.CRL;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** PEM files under the names that qemu and nbdkit use. Each failure is one line for a user. */
record CertificateFolder(Path path) {
  private static final String CHAIN = "server-cert.pem";
  private static final String KEY = "server-key.pem";
  private static final String AUTHORITIES = "ca-cert.pem";
  private static final String REVOCATIONS = "ca-crl.pem";
  private static final int MAX_FILE_BYTES = 4 << 20;
  private static final Pattern BLOCK =
      Pattern.compile("-----BEGIN ([A-Z0-9 ]+)-----([A-Za-z0-9+/=\\s]*+)-----END \\1-----");
  private static final Pattern ENCRYPTED =
      Pattern.compile("BEGIN ENCRYPTED|Proc-Type: 4,ENCRYPTED");

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Block(String label, byte[] der) {}

  /** The server's certificate, and then any that lead from it to an authority. */
  List<X509Certificate> chain() throws IOException {
    return certificates(CHAIN);
  }

  /** Those who may vouch for a client. */
  List<X509Certificate> authorities() throws IOException {
    return certificates(AUTHORITIES);
  }

  /** None if the file is absent. A link that leads nowhere is an error, lest it revoke nothing. */
  List<CRL> revocations() throws IOException {
    List<CRL> lists = new ArrayList<>();
    if (Files.notExists(path.resolve(REVOCATIONS), NOFOLLOW_LINKS)) {
      return lists;
    }
    try {
      for (Block block : blocks(REVOCATIONS, "X509 CRL")) {
        lists.add(x509().generateCRL(new ByteArrayInputStream(block.der())));
      }
      return lists;
    } catch (GeneralSecurityException e) {
      throw damaged(REVOCATIONS, e);
    }
  }

  PrivateKey keyOf(X509Certificate certificate) throws IOException {
    Block block = blocks(KEY, "PRIVATE KEY").getFirst();
    try {
      return PrivateKeys.decode(block.label(), block.der(), certificate.getPublicKey());
    } catch (GeneralSecurityException e) {
      throw new IOException(
          "%s is not the key of the first certificate in %s; copy both files again"
              .formatted(path.resolve(KEY), CHAIN),
          e);
    }
  }

  private List<X509Certificate> certificates(String name) throws IOException {
    List<X509Certificate> certificates = new ArrayList<>();
    try {
      for (Block block : blocks(name, "CERTIFICATE")) {
        certificates.add(
            (X509Certificate) x509().generateCertificate(new ByteArrayInputStream(block.der())));
      }
      return certificates;
    } catch (GeneralSecurityException e) {
      throw damaged(name, e);
    }
  }

  private static CertificateFactory x509() throws GeneralSecurityException {
    return CertificateFactory.getInstance("X.509");
  }

  /** At least one. Tools put text around the blocks, which means nothing. */
  private List<Block> blocks(String name, String kind) throws IOException {
    String text = read(name);
    if (name.equals(KEY) && ENCRYPTED.matcher(text).find()) {
      throw new IOException(
          path.resolve(name) + " has a passphrase; write it without one, with openssl pkey");
    }
    List<Block> blocks = new ArrayList<>();
    try {
      for (Matcher block = BLOCK.matcher(text); block.find(); ) {
        if (block.group(1).endsWith(kind)) {
          blocks.add(new Block(block.group(1), Base64.getMimeDecoder().decode(block.group(2))));
        }
      }
    } catch (IllegalArgumentException e) {
      throw damaged(name, e);
    }
    // A list that is cut short would otherwise lose its last entry in silence.
    if (blocks.isEmpty()
        || text.split("-----BEGIN [A-Z0-9 ]*" + kind + "-----", -1).length - 1 != blocks.size()) {
      throw new IOException(
          "%s lacks a whole PEM block of the kind %s; convert it to PEM, or copy it again"
              .formatted(path.resolve(name), kind));
    }
    return blocks;
  }

  private String read(String name) throws IOException {
    if (!Files.isDirectory(path)) {
      throw new IOException(
          "%s is not a folder; give the one that holds %s and %s".formatted(path, CHAIN, KEY));
    }
    Path file = path.resolve(name);
    byte[] bytes;
    try (InputStream in = Files.newInputStream(file)) {
      bytes = in.readNBytes(MAX_FILE_BYTES + 1);
    } catch (NoSuchFileException e) {
      throw new IOException("TLS needs " + file + ", which is missing; put it there", e);
    } catch (AccessDeniedException e) {
      throw new IOException("cannot read " + file + "; let the daemon's user read it", e);
    } catch (IOException e) {
      throw new IOException("cannot read " + file + ": " + e.getMessage() + "; replace it", e);
    }
    if (bytes.length > MAX_FILE_BYTES) {
      throw new IOException(file + " is longer than 4 MiB; check that it is the right file");
    }
    // PEM is ASCII, so this is all that it takes to read UTF-16 too.
    return new String(bytes, ISO_8859_1).replace("\0", "");
  }

  private IOException damaged(String name, Exception cause) {
    return new IOException(path.resolve(name) + " is damaged; copy it again", cause);
  }
}
