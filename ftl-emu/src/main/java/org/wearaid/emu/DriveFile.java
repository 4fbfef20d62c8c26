package org.wearaid.emu;

import static org.wearaid.emu.spec.Geometry.PAGE_BYTES;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Geometry;

/**
 * A drive in one file: {@link Header}, {@link Root}, two copies of the {@link Tables}, and the
 * flash pages, each part starting on a 4 KiB page.
 *
 * <p>A commit brings the copy that is not current up to date, syncs it along with the flash pages,
 * and only then points the root at it. So a crash at any moment leaves one whole commit, and
 * opening a drive repairs nothing. Owned by whoever owns the {@link Ftl}.
 */
final class DriveFile implements Backing {
  private static final long ROOT_OFFSET = PAGE_BYTES;
  private static final long TABLES_OFFSET = 2L * PAGE_BYTES;

  /** A reader that holds no lock may be overtaken by a commit, and then looks again. */
  private static final int READ_ATTEMPTS = 8;

  private final Medium medium;
  private final Tables tables;
  private final int tablePages;
  private final ByteBuffer pageCrcs;
  private final ByteBuffer buffer = littleEndian(ByteBuffer.allocateDirect(PAGE_BYTES));
  private Root root;

  /** Once set, what the file holds is unknown, and a further write could tear the current copy. */
  private @Nullable IOException commitFailure;

  private DriveFile(Medium medium, Root root) {
    this.medium = medium;
    this.root = root;
    Geometry geometry = root.info().spec().geometry();
    tables = Tables.allocate(geometry);
    tablePages = Tables.pageCount(geometry);
    pageCrcs = littleEndian(ByteBuffer.allocate(tablePages * Integer.BYTES));
  }

  static long sizeBytes(Geometry geometry) {
    return TABLES_OFFSET + (2L * Tables.pageCount(geometry) + geometry.flashPages()) * PAGE_BYTES;
  }

  /** Makes a new drive of an empty medium, which stays sparse. The header comes last. */
  static void format(Medium medium, DriveSpec spec) throws IOException {
    ByteBuffer zeroes = ByteBuffer.allocate(PAGE_BYTES);
    int zeroCrc = Sectors.crc(zeroes);
    ByteBuffer crcs =
        littleEndian(ByteBuffer.allocate(Tables.pageCount(spec.geometry()) * Integer.BYTES));
    while (crcs.hasRemaining()) {
      crcs.putInt(zeroCrc);
    }
    DriveInfo info =
        new DriveInfo(spec, Duration.ZERO, false, 0, new DriveInfo.Wear(0, 0, 0), Map.of());
    medium.write(sizeBytes(spec.geometry()) - PAGE_BYTES, zeroes);
    medium.write(ROOT_OFFSET, new Root(0, Sectors.crc(crcs), info).encode());
    medium.sync();
    medium.write(0, Header.encode(spec));
    medium.sync();
  }

  /** Checks the header, the length and the root, and reads nothing else. */
  static Root readRoot(Medium medium) throws IOException {
    DriveSpec spec = Header.read(medium);
    long expectedBytes = sizeBytes(spec.geometry());
    if (medium.sizeBytes() < expectedBytes) {
      throw broken(
          medium, "is truncated to %d of %d bytes".formatted(medium.sizeBytes(), expectedBytes));
    }
    for (int attempt = 0; attempt < READ_ATTEMPTS; attempt++) {
      ByteBuffer sector = Sectors.read(medium, ROOT_OFFSET);
      if (Sectors.isIntact(sector)) {
        return Root.decode(sector, spec);
      }
    }
    throw broken(medium, "has a damaged root sector");
  }

  /** Loads the last commit, writing nothing. The translation layer then owns the medium. */
  static Ftl open(Medium medium, boolean readOnly) throws IOException {
    DriveFile file = new DriveFile(medium, readRoot(medium));
    for (int attempt = 1; !file.load(); attempt++) {
      if (!readOnly || attempt == READ_ATTEMPTS) {
        throw broken(medium, "has damaged tables");
      }
      file.root = readRoot(medium);
    }
    if (!readOnly) {
      // A killed process may have left this root in the page cache alone. The copy that the
      // durable root names must not be overwritten.
      medium.sync();
      file.findStalePages();
    }
    DriveInfo info = file.root.info();
    return new Ftl(info.spec(), file.tables, new Ledger(info), file, readOnly);
  }

  static IOException broken(Medium medium, String how) {
    return new IOException(
        "the emulated SSD " + medium.name() + " " + how + "; restore a copy, or create it anew");
  }

  @FunctionalInterface
  private interface PageVisitor {
    /** {@code index} counts the pages of all tables. */
    void visit(Table table, int page, int index) throws IOException;
  }

  private void forEachPage(PageVisitor visitor) throws IOException {
    int index = 0;
    for (Table table : tables.inFileOrder()) {
      for (int page = 0; page < table.pageCount(); page++) {
        visitor.visit(table, page, index++);
      }
    }
  }

  private boolean load() throws IOException {
    forEachPage(
        (table, page, index) -> {
          medium.read(tableOffset(root.copy(), index), buffer.clear());
          table.page(page).put(buffer.clear().asIntBuffer());
          pageCrcs.putInt(index * Integer.BYTES, Sectors.crc(buffer));
        });
    return Sectors.crc(pageCrcs) == root.tablesCrc();
  }

  private void findStalePages() throws IOException {
    int other = 1 - root.copy();
    forEachPage(
        (table, page, index) -> {
          medium.read(tableOffset(other, index), buffer.clear());
          table.setStale(page, other, !table.page(page).equals(buffer.clear().asIntBuffer()));
        });
  }

  @Override
  public void read(int location, MemorySegment page) throws IOException {
    medium.read(flashOffset(location), page.asByteBuffer());
  }

  @Override
  public void write(int location, MemorySegment page) throws IOException {
    checkWritable();
    medium.write(flashOffset(location), page.asByteBuffer());
  }

  @Override
  public void commit(Supplier<DriveInfo> info) throws IOException {
    checkWritable();
    boolean tablesChanged = isStale(root.copy());
    int copy = tablesChanged ? 1 - root.copy() : root.copy();
    if (tablesChanged) {
      writeStalePages(copy);
    }
    Root next = new Root(copy, Sectors.crc(pageCrcs), info.get());
    if (next.equals(root)) {
      return;
    }
    try {
      if (tablesChanged) {
        medium.sync();
      }
      medium.write(ROOT_OFFSET, next.encode());
      medium.sync();
    } catch (IOException e) {
      commitFailure = e;
      checkWritable();
    }
    root = next;
  }

  private boolean isStale(int copy) {
    return tables.inFileOrder().stream().anyMatch(table -> table.isStale(copy));
  }

  private void writeStalePages(int copy) throws IOException {
    forEachPage(
        (table, page, index) -> {
          if (table.isStale(page, copy)) {
            buffer.clear().asIntBuffer().put(table.page(page));
            pageCrcs.putInt(index * Integer.BYTES, Sectors.crc(buffer));
            medium.write(tableOffset(copy, index), buffer);
            table.setStale(page, copy, false);
          }
        });
  }

  private void checkWritable() throws IOException {
    if (commitFailure != null) {
      throw new IOException(
          medium.name() + " failed a flush and takes no changes until it is opened again",
          commitFailure);
    }
  }

  private long tableOffset(int copy, int index) {
    return TABLES_OFFSET + ((long) copy * tablePages + index) * PAGE_BYTES;
  }

  private long flashOffset(int location) {
    return TABLES_OFFSET + (2L * tablePages + location) * PAGE_BYTES;
  }

  private static ByteBuffer littleEndian(ByteBuffer bytes) {
    return bytes.order(ByteOrder.LITTLE_ENDIAN);
  }

  @Override
  public void close() throws IOException {
    medium.close();
  }
}
