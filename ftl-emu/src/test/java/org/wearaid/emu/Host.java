package org.wearaid.emu;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.wearaid.block.BlockDevice;
import org.wearaid.block.Completion;
import org.wearaid.block.Pending;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Geometry;
import org.wearaid.emu.spec.Preset;
import org.wearaid.emu.spec.SpecBuilder;

/** Uses a device as a test would like to: a page at a time, and waiting for each request. */
record Host(BlockDevice device) {
  static final int PAGE = Geometry.PAGE_BYTES;

  /** 256 pages in superblocks of two 8-page blocks. */
  static SpecBuilder tiny(Preset preset) {
    return DriveSpec.builder(256 * PAGE, preset).chips(2).pagesPerBlock(8).overprovision(0.75);
  }

  /** Bytes that differ for each page and version; version 0 is zeroes. */
  static byte[] content(int page, long version) {
    byte[] bytes = new byte[PAGE];
    if (version != 0) {
      new SplittableRandom(version * 1_000_003 + page).nextBytes(bytes);
    }
    return bytes;
  }

  int pageCount() {
    return (int) (device.sizeBytes() / PAGE);
  }

  void fill(long version) throws IOException {
    for (int page = 0; page < pageCount(); page++) {
      writePage(page, version);
    }
  }

  void writePage(int page, long version) throws IOException {
    write((long) page * PAGE, content(page, version));
  }

  byte[] readPage(int page) throws IOException {
    return read((long) page * PAGE, PAGE);
  }

  /** The pages that fail. All the others must hold that version. */
  List<Integer> unreadablePages(long version) {
    List<Integer> failed = new ArrayList<>();
    for (int page = 0; page < pageCount(); page++) {
      try {
        assertThat(readPage(page)).as("page %d", page).isEqualTo(content(page, version));
      } catch (IOException e) {
        failed.add(page);
      }
    }
    return failed;
  }

  void write(long offsetBytes, byte[] bytes) throws IOException {
    await(done -> device.write(offsetBytes, MemorySegment.ofArray(bytes), done));
  }

  byte[] read(long offsetBytes, int lengthBytes) throws IOException {
    byte[] bytes = new byte[lengthBytes];
    Arrays.fill(bytes, (byte) 0x55);
    await(done -> device.read(offsetBytes, MemorySegment.ofArray(bytes), done));
    return bytes;
  }

  void discard(long offsetBytes, long lengthBytes) throws IOException {
    await(done -> device.discard(offsetBytes, lengthBytes, done));
  }

  void flush() throws IOException {
    await(device::flush);
  }

  static void await(Consumer<Completion> request) throws IOException {
    Pending pending = new Pending();
    request.accept(pending);
    pending.await();
  }
}
