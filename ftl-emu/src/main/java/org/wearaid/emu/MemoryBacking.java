package org.wearaid.emu;

import java.lang.foreign.MemorySegment;
import org.wearaid.emu.spec.Geometry;

/** Flash pages on the heap, each made when it is first written. */
final class MemoryBacking implements Backing {
  private final byte[][] pages;

  MemoryBacking(Geometry geometry) {
    pages = new byte[geometry.flashPages()][];
  }

  @Override
  public void read(int location, MemorySegment page) {
    page.copyFrom(MemorySegment.ofArray(pages[location]));
  }

  @Override
  public void write(int location, MemorySegment page) {
    if (pages[location] == null) {
      pages[location] = new byte[Geometry.PAGE_BYTES];
    }
    MemorySegment.ofArray(pages[location]).copyFrom(page);
  }
}
