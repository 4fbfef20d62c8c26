package org.wearaid.sim.trace;

import java.io.Closeable;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Path;

/** A file's lines, ended by LF, CRLF or CR, each seen in place in one buffer. For one thread. */
final class Lines implements Closeable {
  private static final int MOST_CHARS = 1 << 16;

  private final Path file;
  private final Reader text;
  private final char[] chars = new char[MOST_CHARS];
  private int start;
  private int end;
  private int next;
  private int filled;
  private boolean afterReturn;
  private long number;

  Lines(Path file) throws IOException {
    this.file = file;
    this.text = TraceText.open(file);
  }

  boolean next() throws IOException {
    number++;
    if (afterReturn && (next < filled || fill()) && chars[next] == '\n') {
      next++;
    }
    int length = 0;
    do {
      for (int at = next + length; at < filled; at++) {
        char c = chars[at];
        if (c <= '\r' && (c == '\n' || c == '\r')) {
          afterReturn = c == '\r';
          return take(at, at + 1);
        }
      }
      length = filled - next;
    } while (fill());
    return length > 0 && take(filled, filled);
  }

  private boolean take(int lineEnd, int following) {
    start = next;
    end = lineEnd;
    next = following;
    return true;
  }

  private boolean fill() throws IOException {
    filled -= next;
    System.arraycopy(chars, next, chars, 0, filled);
    next = 0;
    if (filled == chars.length) {
      throw new IOException(place() + ": too long for a line of a trace; check the file");
    }
    try {
      int count = text.read(chars, filled, chars.length - filled);
      filled += Math.max(0, count);
      return count > 0;
    } catch (IOException e) {
      throw TraceText.explained(place(), e);
    }
  }

  void splitInto(Fields fields) {
    fields.split(chars, start, end);
  }

  String text() {
    return new String(chars, start, end - start);
  }

  String place() {
    return file + ", line " + number;
  }

  @Override
  public void close() throws IOException {
    text.close();
  }
}
