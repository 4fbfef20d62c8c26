package org.wearaid.fuzz;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.wearaid.array.Settings;
import org.wearaid.daemon.config.Config;
import org.wearaid.daemon.config.ConfigException;
import org.wearaid.daemon.config.ConfigParser;
import org.wearaid.nbd.Endpoint;

/**
 * Parses a configuration, which touches no file.
 *
 * <ul>
 *   <li>Nothing is thrown but a ConfigException: one short, printable line that names a real line.
 *   <li>What is accepted has absolute paths, and an endpoint and settings that can be parsed again.
 *   <li>A byte-order mark, CRLF and UTF-16 change neither the result nor the message.
 * </ul>
 *
 * <pre>
 * input: | start u8 | length u8 | repeats u8 | file |
 * </pre>
 *
 * If the length is below 4, which keeps it rare, that stretch of the file is repeated 32 times for
 * each of the repeats, so that a short input reaches deep nesting and long values.
 */
final class ConfigTarget implements Target {
  private static final Path FOLDER = Path.of("/etc/wearaid");
  private static final int HEAD_BYTES = 3;
  private static final int MOST_RECODED_BYTES = 1024;
  private static final String MARK = "\uFEFF";
  private static final Pattern MESSAGE = Pattern.compile("line (\\d+): \\P{Cc}{1,700}");

  @Override
  public String run(byte[] input) {
    byte[] file = expand(Arrays.copyOf(input, Math.max(HEAD_BYTES, input.length)));
    Object outcome = parse(file);
    String text = new String(file, UTF_8);
    if (file.length <= MOST_RECODED_BYTES
        && Arrays.equals(text.getBytes(UTF_8), file)
        && text.chars().noneMatch(c -> c == 0 || c == '\r')) {
      String windows = MARK + text.replace("\n", "\r\n");
      assertThat(parse(windows.getBytes(UTF_8))).as("with a mark and CRLF").isEqualTo(outcome);
      assertThat(parse(windows.getBytes(text.length() % 2 == 0 ? UTF_16LE : UTF_16BE)))
          .as("in UTF-16")
          .isEqualTo(outcome);
    }
    return outcome instanceof String message ? message.split(":", 2)[0] : "accepted";
  }

  private static byte[] expand(byte[] input) {
    int start = Math.min(HEAD_BYTES + Byte.toUnsignedInt(input[0]), input.length);
    int length = Math.min(input[1] >> 2 == 0 ? input[1] : 0, input.length - start);
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    file.write(input, HEAD_BYTES, start - HEAD_BYTES);
    for (int left = 32 * Byte.toUnsignedInt(input[2]); left > 0; left--) {
      file.write(input, start, length);
    }
    file.write(input, start, input.length - start);
    return file.toByteArray();
  }

  /** The configuration, or the message. */
  private static Object parse(byte[] file) {
    try {
      Config config = ConfigParser.parse(file, FOLDER);
      assertUsable(config);
      return config;
    } catch (ConfigException e) {
      Matcher message = MESSAGE.matcher(e.getMessage());
      assertThat(message.matches()).as("the form of '%s'", e.getMessage()).isTrue();
      int mostLines = 1;
      for (byte next : file) {
        mostLines += next == '\n' || next == '\r' ? 1 : 0;
      }
      assertThat(Integer.parseInt(message.group(1))).as(e.getMessage()).isBetween(1, mostLines);
      return e.getMessage();
    }
  }

  private static void assertUsable(Config config) {
    assertThat(config.timeScale()).isFinite().isNotNegative();
    config
        .settings()
        .forEach(
            (setting, value) ->
                assertThat(setting.valueIn(setting.apply(Settings.DEFAULT, value)))
                    .isEqualTo(value));
    if (config.control() != null) {
      assertThat(config.control()).isAbsolute();
    }
    if (config.nbd() != null) {
      assertThat(Endpoint.parse(config.nbd().toString())).isEqualTo(config.nbd());
    }
    if (config.nbd() instanceof Endpoint.Unix(Path socket)) {
      assertThat(socket).isAbsolute();
    }
  }

  @Override
  public List<Seed> seeds() {
    String full =
        """
        members = ["/dev/disk/by-id/nvme-*", 'a[0-9]?', "{b,c}\\u00e9"] # Drives.
        array = "tank"
        nbd = "unix:run/nbd"
        control = '''control'''
        time-scale = "1.5d"
        read-only = true
        salvage = false
        tls-certificates = "pki"
        tls-verify-peer = true
        allow-plaintext = false
        scrub-interval = "2w"
        member-timeout = "off"
        repair-share = "12.5%"
        real-latency = false
        map-cache = "1.5G"
        fsi = "30d"
        dummy-pattern = "repeat-last"
        slowdown-limit = 2.5
        endurance = "1.2PBW"
        rewrite-threshold = 8
        tecc-threshold = "own"
        """;
    return List.of(
        seed("every key", full.getBytes(UTF_8), "accepted"),
        seed("utf-16", "nbd = \"[::1]:10809\"\r\n".getBytes(UTF_16LE), "accepted"),
        seed("one member", "members = \"m*\"".getBytes(UTF_8), "accepted"),
        seed("typo", "\nmembres = []".getBytes(UTF_8), "line 2"),
        seed("no quotes", "\n\ndrives: /dev/a, /dev/b".getBytes(UTF_8), "line 3"),
        seed("no scheme", "nbd = 'run/nbd'".getBytes(UTF_8), "line 1"),
        seed("home", "control = '~/control'".getBytes(UTF_8), "line 1"),
        seed("name", "array = 'a b'".getBytes(UTF_8), "line 1"),
        seed("scale", "time-scale = '31y/s'".getBytes(UTF_8), "line 1"),
        seed("truth", "salvage = \"yes\"".getBytes(UTF_8), "line 1"),
        seed("number", "nbd = 10_809".getBytes(UTF_8), "line 1"),
        seed(
            "section",
            "[[a.b]]\nc = {d = [1e3, 0x1f, 1979-05-27T07:32:00.5+01:00]}".getBytes(UTF_8),
            "line 1"));
  }

  private static Seed seed(String name, byte[] file, String outcome) {
    byte[] input = new byte[HEAD_BYTES + file.length];
    System.arraycopy(file, 0, input, HEAD_BYTES, file.length);
    return new Seed(name, input, outcome);
  }
}
