package org.wearaid.array;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.format.Position;
import org.wearaid.array.format.StreamKind;

/** Finds things on a rig's drives by their content, and damages them. */
record Decay(Rig rig) {
  record Cell(int slot, long page) {}

  /** The first place where a drive holds exactly this page of {@code content}. */
  Cell find(byte[] content, int pageIndex) {
    byte[] wanted = Arrays.copyOfRange(content, pageIndex * Rig.PAGE, (pageIndex + 1) * Rig.PAGE);
    for (int slot = 0; slot < rig.drives.size(); slot++) {
      VolatileStore store = rig.drives.get(slot).store;
      for (int page = 0; page < store.pageCount(); page++) {
        if (Arrays.equals(store.read(page), wanted)) {
          return new Cell(slot, page);
        }
      }
    }
    throw new AssertionError("page " + pageIndex + " is on no drive");
  }

  /** Every record that lies in its own cell, by sequence. */
  List<CommitRecord> records() throws IOException {
    UUID arrayId = rig.label().spec().id();
    List<CommitRecord> records = new ArrayList<>();
    for (int slot = 0; slot < rig.drives.size(); slot++) {
      VolatileStore store = rig.drives.get(slot).store;
      for (int page = 0; page < store.pageCount(); page++) {
        CommitRecord record = CommitRecord.decode(MemorySegment.ofArray(store.read(page)), arrayId);
        if (record != null && cellOf(record).equals(new Cell(slot, page))) {
          records.add(record);
        }
      }
    }
    records.sort(Comparator.comparingLong(CommitRecord::sequence));
    return records;
  }

  Cell cellOf(CommitRecord record) {
    int segment = record.position().segment();
    return new Cell(
        rig.layout.slot(segment, 0), rig.geometry.memberPage(segment, record.position().row()));
  }

  void scramble(Cell cell) {
    rig.drives.get(cell.slot()).store.damage(cell.page(), Rig.noise(cell.hashCode(), Rig.PAGE));
  }

  /** Makes a cell wrong, and unreadable too if asked. */
  void spoil(Cell cell, boolean unreadable) {
    scramble(cell);
    if (unreadable) {
      rig.drives.get(cell.slot()).unreadablePages.add(cell.page());
    }
  }

  /** Returns what puts pages back as they are now. */
  Runnable keep(int slot, long firstPage, int pageCount) {
    SimulatedDrive drive = rig.drives.get(slot);
    List<byte[]> kept =
        IntStream.range(0, pageCount).mapToObj(i -> drive.store.read(firstPage + i)).toList();
    return () -> {
      drive.unreadablePages.clear();
      IntStream.range(0, pageCount).forEach(i -> drive.store.damage(firstPage + i, kept.get(i)));
    };
  }

  byte[] durableContent(Cell cell) {
    return rig.drives.get(cell.slot()).store.readDurable(cell.page());
  }

  void scrambleAll(int slot) {
    for (long page = 0; page < rig.drives.get(slot).store.pageCount(); page++) {
      scramble(new Cell(slot, page));
    }
  }

  /** Damages a page of every member, which no code repairs. */
  void scrambleRow(long page) {
    for (int slot = 0; slot < rig.drives.size(); slot++) {
      scramble(new Cell(slot, page));
    }
  }

  /** Damages the row of a page of the checkpoint, and the parity that would restore it. */
  void scrambleWithParity(long page) throws IOException {
    for (CommitRecord parity : records()) {
      Position at = parity.position();
      long first = rig.geometry.memberPage(at.segment(), at.row());
      if (parity.stream() == StreamKind.METADATA && !parity.echoes().isEmpty()) {
        long covered =
            rig.geometry.memberPage(at.segment(), parity.echoes().getFirst().position().row());
        if (covered <= page && page < first) {
          scrambleRow(first);
        }
      }
    }
    scrambleRow(page);
  }

  /** Damages all of a member but its labels. */
  void scrambleLog(int slot) {
    long end = rig.geometry.memberPage(rig.geometry.segmentCount(), 0);
    for (long page = rig.geometry.logOffsetPages(); page < end; page++) {
      scramble(new Cell(slot, page));
    }
  }
}
