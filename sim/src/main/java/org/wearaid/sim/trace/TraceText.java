package org.wearaid.sim.trace;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/** Finds the text in a file, whatever its name, compression and encoding. */
final class TraceText {
  private static final int BUFFER_BYTES = 1 << 16;
  private static final int PEEK_BYTES = 512;

  /** By a pattern of its first bytes, what to say of a file that is not text. */
  private static final Map<String, String> FOREIGN =
      Map.of(
          "\\xfd7zXZ.*", "is compressed with xz; unpack it, or use gzip",
          "BZh\\d1AY.*", "is compressed with bzip2; unpack it, or use gzip",
          "\\x28\\xb5\\x2f\\xfd.*", "is compressed with zstd; unpack it, or use gzip",
          "PK\\x03\\x04.*", "is a zip archive or a workbook; unpack it, or save it as CSV",
          ".{257}ustar.*", "is a tar archive; unpack it",
          "(.tae|eat.).*\\x00.*", "is blktrace's binary output; turn it into text with blkparse");

  private TraceText() {}

  static Reader open(Path file) throws IOException {
    if (!Files.readAttributes(file, BasicFileAttributes.class).isRegularFile()) {
      throw new IOException(
          file + " is not a plain file; a trace is read more than once, so save it to one");
    }
    InputStream bytes = new BufferedInputStream(Files.newInputStream(file));
    try {
      if (peek(bytes).startsWith("\037\213")) {
        bytes = new BufferedInputStream(new GZIPInputStream(bytes, BUFFER_BYTES));
      }
      return new InputStreamReader(bytes, charset(file, peek(bytes)));
    } catch (IOException e) {
      bytes.close();
      throw explained(file.toString(), e);
    }
  }

  /** The decompressor's own messages name neither the file nor a remedy. */
  static IOException explained(String place, IOException e) {
    return e instanceof EOFException || e instanceof ZipException
        ? new IOException(place + ": the gzip data is cut short or damaged; get the file again", e)
        : e;
  }

  private static String peek(InputStream bytes) throws IOException {
    bytes.mark(PEEK_BYTES);
    String start = new String(bytes.readNBytes(PEEK_BYTES), ISO_8859_1);
    bytes.reset();
    return start;
  }

  private static Charset charset(Path file, String start) throws IOException {
    for (Map.Entry<String, String> foreign : FOREIGN.entrySet()) {
      if (start.matches("(?s)" + foreign.getKey())) {
        throw new IOException(file + " " + foreign.getValue());
      }
    }
    if (start.matches("(?s)(\\xff\\xfe|([^\\x00]\\x00){8}).*")) {
      return UTF_16LE;
    }
    if (start.matches("(?s)(\\xfe\\xff|(\\x00[^\\x00]){8}).*")) {
      return UTF_16BE;
    }
    if (start.indexOf(0) >= 0) {
      throw new IOException(file + " is not text; give a trace as text, gzipped or not");
    }
    return UTF_8;
  }
}
