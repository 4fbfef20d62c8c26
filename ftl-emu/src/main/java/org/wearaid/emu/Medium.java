package org.wearaid.emu;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;

/** The bytes of a drive's file. Calls block; tests put a power cut behind it. */
interface Medium extends Closeable {
  /** What messages call it. */
  String name();

  long sizeBytes() throws IOException;

  void read(long offsetBytes, ByteBuffer target) throws IOException;

  /** A crash keeps or drops each 512-byte sector that was written since the last sync. */
  void write(long offsetBytes, ByteBuffer source) throws IOException;

  void sync() throws IOException;
}
