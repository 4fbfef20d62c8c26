package org.wearaid.nbd;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where a server listens. Its text form is {@code unix:PATH} or {@code HOST:PORT}. */
public sealed interface Endpoint {
  /**
   * Reads the text form, in which an IPv6 address stands in brackets. No name is looked up.
   *
   * @throws IllegalArgumentException with a message of one line, fit to show to a user
   */
  static Endpoint parse(String text) {
    try {
      return text.startsWith(Unix.PREFIX)
          ? new Unix(Path.of(text.substring(Unix.PREFIX.length())))
          : Tcp.fromText(text);
    } catch (IllegalArgumentException e) {
      String reason = e instanceof InvalidPathException path ? path.getReason() : e.getMessage();
      throw new IllegalArgumentException(
          "'%s' is not an endpoint: %s; use unix:PATH, HOST:PORT or [IPV6]:PORT"
              .formatted(text.replaceAll("\\p{Cntrl}", "?"), reason),
          e);
    }
  }

  /** Whether only this machine can connect. Looks up a host name; false if that fails. */
  boolean isLoopbackOrUnix();

  /** The URI by which clients such as qemu-img and nbdinfo reach the export. */
  String uri(String exportName);

  /** A Unix socket. */
  record Unix(Path path) implements Endpoint {
    private static final String PREFIX = "unix:";

    public Unix {
      if (path.toString().isEmpty()) {
        throw new IllegalArgumentException("the path is empty");
      }
    }

    @Override
    public boolean isLoopbackOrUnix() {
      return true;
    }

    @Override
    public String uri(String exportName) {
      String socket = path.toAbsolutePath().toString();
      return "nbd+unix:///" + escape(exportName, "") + "?socket=" + escape(socket, "/");
    }

    @Override
    public String toString() {
      return PREFIX + path;
    }
  }

  /** A TCP port, or 0 for any free one. The host is a name or an address, without brackets. */
  record Tcp(String host, int port) implements Endpoint {
    private static final Pattern TEXT = Pattern.compile("(?:\\[(.*:.*)]|([^:]*)):([0-9]{1,9})");
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9._-]+");
    private static final Pattern IPV6 = Pattern.compile("([0-9A-Fa-f:.]+)(?:%[A-Za-z0-9._-]+)?");

    public Tcp {
      if (!NAME.matcher(host).matches() && !isIpv6(host)) {
        throw new IllegalArgumentException(
            host.isEmpty() ? "the host is missing" : "the host is neither a name nor an address");
      }
      if (port < 0 || port > 65_535) {
        throw new IllegalArgumentException("the port must be from 0 to 65535");
      }
    }

    private static Tcp fromText(String text) {
      Matcher parts = TEXT.matcher(text);
      if (!parts.matches()) {
        throw new IllegalArgumentException("it is not one host followed by a port number");
      }
      String host = parts.group(1) != null ? parts.group(1) : parts.group(2);
      return new Tcp(host, Integer.parseInt(parts.group(3)));
    }

    private static boolean isIpv6(String host) {
      Matcher parts = IPV6.matcher(host);
      try {
        return parts.matches() && Inet6Address.ofLiteral(parts.group(1)) != null;
      } catch (IllegalArgumentException e) {
        return false;
      }
    }

    @Override
    public boolean isLoopbackOrUnix() {
      try {
        return Arrays.stream(InetAddress.getAllByName(host))
            .allMatch(InetAddress::isLoopbackAddress);
      } catch (UnknownHostException e) {
        return false;
      }
    }

    @Override
    public String uri(String exportName) {
      return "nbd://" + toString().replace("%", "%25") + "/" + escape(exportName, "");
    }

    @Override
    public String toString() {
      return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
  }

  /** Percent-encodes all but the unreserved characters of RFC 3986 and those in {@code kept}. */
  private static String escape(String text, String kept) {
    StringBuilder escaped = new StringBuilder();
    for (byte b : text.getBytes(UTF_8)) {
      if (b > 0 && (Character.isLetterOrDigit(b) || ("-._~" + kept).indexOf(b) >= 0)) {
        escaped.append((char) b);
      } else {
        escaped.append('%').append(HexFormat.of().withUpperCase().toHexDigits(b));
      }
    }
    return escaped.toString();
  }
}
