package org.wearaid.daemon;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.wearaid.array.ArrayCreator;
import org.wearaid.array.CreateOptions;
import org.wearaid.array.Drive;
import org.wearaid.array.MemberInfo;
import org.wearaid.array.OpenMode;
import org.wearaid.array.Upkeep;
import org.wearaid.array.Volume;
import org.wearaid.block.BlockDevice;
import org.wearaid.block.Completion;
import org.wearaid.block.Pending;
import org.wearaid.emu.EmulatedSsd;
import org.wearaid.emu.Fault;
import org.wearaid.emu.Hit;
import org.wearaid.emu.VirtualClock;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Preset;
import org.wearaid.erasure.Level;

/**
 * The eight cases of Figure 3 in the paper on erasure codes in SSD arrays (section IV-A), on real
 * arrays of emulated SSDs. As there, a stripe has four rows and a flash block eight pages.
 *
 * <p>The paper gives up a whole stripe once too many of its members are hit. wearaid decodes each
 * row, so it loses only the pages that were hit in rows beyond the code, and nothing at all where
 * the faults lie in different rows. The paper's text does not give the rows, so cases 4, 7 and 8
 * are run both ways.
 */
class FaultPatternsTest {
  private static final int PAGE = 4096;
  private static final int DATA_COLUMNS = 6;
  private static final int STRIPE_ROWS = 4;
  private static final int VOLUME_PAGES = 140;
  private static final List<Level> LEVELS = List.of(Level.RAID5, Level.RAID6, Level.PMDS);

  /** Stands for a count that depends on where blocks and commits happen to end. */
  private static final int MANY = -1;

  /**
   * The name, the faults, and the pages that each of the levels loses. A fault is a kind, a data
   * column, and a row counted from the top of a stripe that lies wholly in the bad block.
   */
  private static final Object[][] CASES = {
    {"1: two chips", "chip 2 0, chip 3 0", MANY, 0, MANY},
    {"2: a chip and a page", "chip 2 0, page 3 1", 2, 0, 0},
    {"3: a chip and a block", "chip 3 0, block 2 0", 16, 0, MANY},
    {"4: three members, in one row", "block 2 0, page 3 1, page 4 1", 3, 3, 3},
    {"4: three members, where RAID6 beats the paper", "block 2 0, page 3 1, page 4 2", 4, 0, 4},
    {"5: a block and two pages of a stripe", "block 2 0, page 3 1, page 3 2", 4, 0, 4},
    {"6: a block and a page in each of two stripes", "block 2 0, page 3 1, next 3 0", 4, 0, 0},
    {"7: three pages of a row", "page 2 1, page 3 1, page 4 1", 3, 3, 3},
    {"7: three rows, where all beat the paper", "page 2 0, page 3 1, page 4 2", 0, 0, 0},
    {"8: two pages of a row", "page 2 1, page 3 1", 2, 0, 0},
    {"8: two rows, where RAID5 beats the paper", "page 2 1, page 3 2", 0, 0, 0}
  };

  /** A row is a page number of the members. */
  private record Cell(int slot, long row) {}

  private final List<EmulatedSsd> ssds = new ArrayList<>();
  private final byte[] content = new byte[VOLUME_PAGES * PAGE];
  private final Map<Cell, Integer> volumePages = new HashMap<>();
  private final NavigableMap<Long, Integer> recordSlots = new TreeMap<>();
  private Volume volume;

  static Stream<Arguments> cases() {
    return Stream.of(CASES)
        .flatMap(
            row ->
                IntStream.range(0, LEVELS.size())
                    .mapToObj(i -> Arguments.of(row[0], LEVELS.get(i), row[1], row[2 + i])));
  }

  @AfterEach
  void close() throws IOException {
    try {
      volume.close();
    } catch (IOException _) {
      // An array that has lost two chips cannot be stopped cleanly.
    }
    for (EmulatedSsd ssd : ssds) {
      ssd.close();
    }
  }

  @ParameterizedTest(name = "{0}, on {1}")
  @MethodSource("cases")
  void onlyWhatTheCodeCannotRepairIsLost(String name, Level level, String faults, int lostCount)
      throws IOException {
    fill(level);
    Set<Integer> expected = beyondRepair(level, inject(faults));
    if (lostCount == MANY) {
      assertThat(expected).hasSizeGreaterThan(2 * STRIPE_ROWS);
    } else {
      assertThat(expected).hasSize(lostCount);
    }

    assertThat(unreadablePages()).isEqualTo(expected);
    if (name.startsWith("1") && lostCount != 0) {
      return;
    }
    volume.scrub();
    Await.until(() -> volume.upkeep().scrub() == null);
    assertThat(volume.upkeep().lastScrub().lostPages()).isEqualTo(expected.size());
    assertThat(listedAsLost()).isEqualTo(expected);
    assertThat(unreadablePages()).isEqualTo(expected);

    for (int page : expected) {
      MemorySegment bytes = MemorySegment.ofArray(content).asSlice((long) page * PAGE, PAGE);
      await(done -> volume.write((long) page * PAGE, bytes, done));
    }
    assertThat(unreadablePages()).isEmpty();
    await(volume::flush);
    assertThat(listedAsLost()).isEmpty();
  }

  /** Leaves the volume freshly opened, so that every read goes to the members. */
  private void fill(Level level) throws IOException {
    List<Drive> drives = new ArrayList<>();
    for (int slot = 0; slot < DATA_COLUMNS + (level == Level.RAID6 ? 2 : 1); slot++) {
      DriveSpec spec =
          DriveSpec.builder(64 << 20, Preset.SLC).chips(1).pagesPerBlock(8).seed(slot).build();
      ssds.add(EmulatedSsd.inMemory(spec, new VirtualClock()));
      drives.add(new Drive("ssd" + slot, ssds.getLast()));
    }
    MemberInfo label = ArrayCreator.create(new CreateOptions("figure", level, 0.2), drives);
    new SplittableRandom(3).nextBytes(content);
    try (Volume first = Volume.open(drives, OpenMode.READ_WRITE)) {
      await(done -> first.write(0, MemorySegment.ofArray(content), done));
    }
    survey(label.columnBytes() / PAGE);
    volume = Volume.open(drives, OpenMode.READ_WRITE);
  }

  /** Finds each page of the volume, and each commit's record, in the first segments. */
  private void survey(long columnPages) throws IOException {
    Map<ByteBuffer, Integer> byContent = new HashMap<>();
    for (int page = 0; page < VOLUME_PAGES; page++) {
      byContent.put(ByteBuffer.wrap(content, page * PAGE, PAGE), page);
    }
    for (long row = columnPages; row < 3 * columnPages; row++) {
      for (int slot = 0; slot < ssds.size(); slot++) {
        byte[] bytes = read(ssds.get(slot), row);
        Integer page = byContent.get(ByteBuffer.wrap(bytes));
        // The parity of a row with one cell is a copy of it, and lies in a later column.
        if (page != null && isDataColumn(slot, row / columnPages - 1)) {
          volumePages.put(new Cell(slot, row), page);
        } else if (new String(bytes, 0, 8, US_ASCII).equals("WEARAIDC")) {
          recordSlots.put(row, (int) ((row / columnPages - 1) % ssds.size()));
        }
      }
    }
    assertThat(volumePages).hasSize(VOLUME_PAGES);
  }

  private boolean isDataColumn(int slot, long segment) {
    return Math.floorMod(slot - segment, ssds.size()) < DATA_COLUMNS;
  }

  /** Returns the cells that were hit. */
  private Set<Cell> inject(String faults) throws IOException {
    long firstRow = volumePages.keySet().stream().mapToLong(Cell::row).min().orElseThrow();
    int firstSlot = recordSlots.floorEntry(firstRow).getValue();
    List<Long> block = rowsOfBlock((firstSlot + 2) % ssds.size(), firstRow + 7);
    long top = block.stream().filter(row -> stripeOf(row) == row).findFirst().orElseThrow();
    long elsewhere = block.getFirst() < top ? block.getFirst() : block.getLast();

    Set<Cell> hit = new HashSet<>();
    for (String fault : faults.split(", ", -1)) {
      String[] words = fault.split(" ", -1);
      int slot = (firstSlot + Integer.parseInt(words[1])) % ssds.size();
      long offsetBytes = (top + Integer.parseInt(words[2])) * PAGE;
      Fault chosen =
          switch (words[0]) {
            case "chip" -> new Fault.BadChipAt(offsetBytes);
            case "block" -> new Fault.BadBlock(offsetBytes);
            case "next" -> new Fault.BadPage(elsewhere * PAGE);
            default -> new Fault.BadPage(offsetBytes);
          };
      for (Hit each : ssds.get(slot).inject(List.of(chosen))) {
        each.offsetsBytes().forEach(offset -> hit.add(new Cell(slot, offset / PAGE)));
      }
    }
    return hit;
  }

  private List<Long> rowsOfBlock(int slot, long row) throws IOException {
    long first = row - ssds.get(slot).locate(row * PAGE).page();
    return Stream.iterate(first, next -> next + 1).limit(8).toList();
  }

  /** The first row of the stripe. */
  private long stripeOf(long row) {
    long commit = recordSlots.floorKey(row);
    return row - (row - commit) % STRIPE_ROWS;
  }

  /** The volume's pages that were hit in rows which the code cannot decode. */
  private Set<Integer> beyondRepair(Level level, Set<Cell> hit) {
    Map<Long, Long> erasures =
        hit.stream().collect(Collectors.groupingBy(Cell::row, Collectors.counting()));
    Set<Integer> lost = new TreeSet<>();
    for (Cell cell : hit) {
      if (volumePages.containsKey(cell) && !isDecodable(level, cell.row(), erasures)) {
        lost.add(volumePages.get(cell));
      }
    }
    return lost;
  }

  private boolean isDecodable(Level level, long row, Map<Long, Long> erasures) {
    if (erasures.get(row) <= (level == Level.RAID6 ? 2 : 1)) {
      return true;
    }
    long beyondRowParity =
        erasures.keySet().stream()
            .filter(other -> other >= recordSlots.firstKey() && stripeOf(other) == stripeOf(row))
            .mapToLong(other -> erasures.get(other) - 1)
            .sum();
    return level == Level.PMDS && beyondRowParity == 1;
  }

  /** Asserts that all other pages are right. */
  private Set<Integer> unreadablePages() {
    Set<Integer> unreadable = new TreeSet<>();
    for (int page = 0; page < VOLUME_PAGES; page++) {
      try {
        ByteBuffer found = ByteBuffer.wrap(read(volume, page));
        assertThat(found.mismatch(ByteBuffer.wrap(content, page * PAGE, PAGE)))
            .as("the first wrong byte of page %d", page)
            .isNegative();
      } catch (IOException _) {
        unreadable.add(page);
      }
    }
    return unreadable;
  }

  private Set<Integer> listedAsLost() {
    Set<Integer> pages = new TreeSet<>();
    for (Upkeep.Extent extent : volume.upkeep().lost()) {
      int first = (int) (extent.offsetBytes() / PAGE);
      IntStream.range(first, first + (int) (extent.lengthBytes() / PAGE)).forEach(pages::add);
    }
    return pages;
  }

  private static byte[] read(BlockDevice device, long page) throws IOException {
    byte[] bytes = new byte[PAGE];
    await(done -> device.read(page * PAGE, MemorySegment.ofArray(bytes), done));
    return bytes;
  }

  private static void await(Consumer<Completion> request) throws IOException {
    Pending pending = new Pending();
    request.accept(pending);
    pending.await();
  }
}
