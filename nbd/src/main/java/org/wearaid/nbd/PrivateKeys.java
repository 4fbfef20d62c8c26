package org.wearaid.nbd;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.interfaces.RSAKey;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Arrays;

/**
 * Decodes the private half of a known public key.
 *
 * <p>The JDK reads only PKCS #8, while certtool writes PKCS #1 and SEC 1. Those are the same less
 * an envelope, whose one variable field the public key has too.
 *
 * <pre>
 * public key: SEQUENCE { algorithm, BIT STRING key }
 * PKCS #8:    SEQUENCE { INTEGER 0, algorithm, OCTET STRING key }
 * </pre>
 */
final class PrivateKeys {
  private static final byte SEQUENCE = 0x30;
  private static final byte OCTET_STRING = 0x04;
  private static final byte[] INTEGER_0 = {0x02, 1, 0};
  private static final int LONG_FORM = 0x80;
  private static final int MAX_HEADER_BYTES = 2 + Integer.BYTES;

  private PrivateKeys() {}

  /** Throws unless the bytes of the PEM block with this label are the other half of the key. */
  static PrivateKey decode(String label, byte[] der, PublicKey known)
      throws GeneralSecurityException {
    byte[] pkcs8 =
        label.equals("PRIVATE KEY")
            ? der
            : element(SEQUENCE, INTEGER_0, algorithmOf(known), element(OCTET_STRING, der));
    PrivateKey key =
        KeyFactory.getInstance(known.getAlgorithm())
            .generatePrivate(new PKCS8EncodedKeySpec(pkcs8));
    if (!arePair(key, known)) {
      throw new InvalidKeyException("the key is another one");
    }
    return key;
  }

  private static boolean arePair(PrivateKey key, PublicKey known) throws GeneralSecurityException {
    if (key instanceof RSAKey secret && known instanceof RSAKey open) {
      return secret.getModulus().equals(open.getModulus());
    }
    String algorithm = known.getAlgorithm();
    Signature signature =
        Signature.getInstance(algorithm.equals("EC") ? "SHA256withECDSA" : algorithm);
    signature.initSign(key);
    signature.update(known.getEncoded());
    byte[] signed = signature.sign();
    signature.initVerify(known);
    signature.update(known.getEncoded());
    return signature.verify(signed);
  }

  /** For RSA and named curves it is short enough for a length of one byte. */
  private static byte[] algorithmOf(PublicKey key) {
    byte[] der = key.getEncoded();
    int start = 2 + ((der[1] & LONG_FORM) == 0 ? 0 : der[1] & 0x7f);
    return Arrays.copyOfRange(der, start, start + 2 + (der[start + 1] & 0x7f));
  }

  private static byte[] element(byte tag, byte[]... parts) {
    int length = Arrays.stream(parts).mapToInt(part -> part.length).sum();
    ByteBuffer out = ByteBuffer.allocate(MAX_HEADER_BYTES + length).put(tag);
    int lengthBytes =
        Math.ceilDiv(Integer.SIZE - Integer.numberOfLeadingZeros(length | 1), Byte.SIZE);
    if (length >= LONG_FORM) {
      out.put((byte) (LONG_FORM | lengthBytes));
    }
    for (int i = lengthBytes - 1; i >= 0; i--) {
      out.put((byte) (length >> (Byte.SIZE * i)));
    }
    Arrays.stream(parts).forEach(out::put);
    return Arrays.copyOf(out.array(), out.position());
  }
}
