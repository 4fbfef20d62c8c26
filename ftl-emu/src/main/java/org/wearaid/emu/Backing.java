package org.wearaid.emu;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.function.Supplier;
import org.wearaid.emu.spec.Geometry;

/** Where a drive keeps the bytes of its flash pages. Owned by whoever owns the {@link Ftl}. */
interface Backing {
  /** Keeps nothing, and leaves buffers as they are. */
  Backing NONE =
      new Backing() {
        @Override
        public void read(int location, MemorySegment page) {}

        @Override
        public void write(int location, MemorySegment page) {}

        @Override
        public boolean hasPayloads() {
          return false;
        }
      };

  default boolean hasPayloads() {
    return true;
  }

  void read(int location, MemorySegment page) throws IOException;

  void write(int location, MemorySegment page) throws IOException;

  /** Makes all pages written, the tables and the info durable at one stroke, if anything can be. */
  default void commit(Supplier<DriveInfo> info) throws IOException {}

  default void close() throws IOException {}

  /** A buffer for one page. */
  static MemorySegment newPage() {
    return Arena.ofAuto().allocate(Geometry.PAGE_BYTES, Long.BYTES);
  }
}
