package org.wearaid.daemon.config;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_32BE;
import static java.nio.charset.StandardCharsets.UTF_32LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;

/** Turns a file, as any editor saves it, into text with plain line ends. */
final class ConfigText {
  static final int MAX_BYTES = 256 << 10;

  /** After a syntax error, tomlj's time grows with the cube of a run of blank or comment lines. */
  private static final int MAX_LINES = 500;

  private ConfigText() {}

  static String decode(byte[] bytes) throws ConfigException {
    if (bytes.length > MAX_BYTES) {
      throw new ConfigException(1, "over 256 KiB is too long for a configuration; check the path");
    }
    Charset charset = charsetOf(bytes);
    CharBuffer chars = CharBuffer.allocate(bytes.length);
    boolean isBroken = charset.newDecoder().decode(ByteBuffer.wrap(bytes), chars, true).isError();
    String text = chars.flip().toString().replaceFirst("^\\x{FEFF}+", "").replaceAll("\r\n?", "\n");
    int zero = text.indexOf('\0');
    if (isBroken || zero >= 0) {
      long earlierLines =
          text.chars().limit(zero >= 0 ? zero : text.length()).filter(c -> c == '\n').count();
      throw new ConfigException(
          (int) earlierLines + 1, "this is not " + charset + " text; save the file as UTF-8");
    }
    if (text.lines().count() > MAX_LINES) {
      throw new ConfigException(
          MAX_LINES + 1, "a configuration has at most " + MAX_LINES + " lines; shorten it");
    }
    return text;
  }

  /** TOML starts with an ASCII character and has no NUL, so zero bytes tell as much as a mark. */
  private static Charset charsetOf(byte[] bytes) {
    if (bytes.length >= 4 && bytes[0] == 0 && bytes[1] == 0) {
      return UTF_32BE;
    }
    if (bytes.length >= 4 && bytes[2] == 0 && bytes[3] == 0) {
      return UTF_32LE;
    }
    if (bytes.length >= 2 && (bytes[0] == 0 || (bytes[0] == (byte) 0xfe && bytes[1] == -1))) {
      return UTF_16BE;
    }
    if (bytes.length >= 2 && (bytes[1] == 0 || (bytes[0] == -1 && bytes[1] == (byte) 0xfe))) {
      return UTF_16LE;
    }
    return UTF_8;
  }
}
