package org.wearaid.daemon.log;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.util.function.Consumer;

/** Hands on whole lines, so that none is dropped in part. The monitor guards the unfinished one. */
final class LineSplitter extends OutputStream {
  /** A longer line goes on in pieces. */
  static final int MAX_LINE_BYTES = 64 << 10;

  private final ByteArrayOutputStream line = new ByteArrayOutputStream();
  private final Consumer<byte[]> lines;

  LineSplitter(Consumer<byte[]> lines) {
    this.lines = lines;
  }

  @Override
  public synchronized void write(int value) {
    line.write(value);
    if ((byte) value == '\n' || line.size() == MAX_LINE_BYTES) {
      flush();
    }
  }

  @Override
  public synchronized void write(byte[] bytes, int offset, int length) {
    for (int i = 0; i < length; i++) {
      write(bytes[offset + i]);
    }
  }

  @Override
  public synchronized void flush() {
    if (line.size() > 0) {
      lines.accept(line.toByteArray());
      line.reset();
    }
  }
}
