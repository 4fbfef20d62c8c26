package org.wearaid.nbd;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.wearaid.block.testing.Programs;
import org.wearaid.block.testing.Run;

/** Makes folders of certificates and fresh keys with openssl, as docs/nbd.md tells a user to. */
public final class Authority {
  static final String P256 = "ec -pkeyopt ec_paramgen_curve:P-256";

  private final Path parent;
  private final Path home;

  /** It and all that it issues get folders in {@code parent}. */
  public Authority(Path parent, String name) throws IOException {
    this.parent = parent;
    home = Files.createDirectory(parent.resolve(name));
    openssl(
        home,
        "req -x509 -noenc -newkey %s -subj /CN=%s -keyout ca-key.pem -out ca-cert.pem"
            .formatted(P256, name));
    Files.createFile(home.resolve("index"));
    Files.writeString(
        home.resolve("ca.cnf"),
        """
        [ca]
        default_ca = ca
        database = index
        certificate = ca-cert.pem
        private_key = ca-key.pem
        default_md = sha256
        default_crl_days = 1
        """);
  }

  public Path server(String name) throws IOException {
    return issue(name, "server", "serverAuth", P256);
  }

  public Path client(String name) throws IOException {
    return issue(name, "client", "clientAuth", P256);
  }

  /** A folder for a client that trusts this authority and has no certificate. */
  public Path anonymous(String name) throws IOException {
    Path folder = Files.createDirectory(parent.resolve(name));
    Files.copy(home.resolve("ca-cert.pem"), folder.resolve("ca-cert.pem"));
    return folder;
  }

  Path issue(String name, String role, String purpose, String keyType) throws IOException {
    Path folder = anonymous(name);
    openssl(
        folder,
        "req -x509 -noenc -newkey %s -subj /CN=%s -keyout %s-key.pem -out %s-cert.pem"
            .formatted(keyType, name, role, role),
        "-CA",
        "ca-cert.pem",
        "-CAkey",
        home.resolve("ca-key.pem"),
        "-addext",
        "basicConstraints=critical,CA:FALSE",
        "-addext",
        "extendedKeyUsage=" + purpose,
        "-addext",
        "subjectAltName=DNS:localhost,IP:127.0.0.1");
    return folder;
  }

  /** Revokes a client, and tells a server. */
  void revoke(Path client, Path server) throws IOException {
    openssl(home, "ca -config ca.cnf -revoke", client.resolve("client-cert.pem"));
    openssl(home, "ca -config ca.cnf -gencrl -out", server.resolve("ca-crl.pem"));
  }

  static void openssl(Path folder, String words, Object... more) throws IOException {
    ProcessBuilder command =
        Run.command(Programs.require("openssl"), List.of(words.split(" ")), List.of(more));
    Run.of(command.directory(folder.toFile())).succeeded();
  }
}
