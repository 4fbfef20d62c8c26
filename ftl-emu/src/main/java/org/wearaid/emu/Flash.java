package org.wearaid.emu;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.stream.IntStream;
import org.wearaid.emu.spec.Cells;
import org.wearaid.emu.spec.DriveSpec;

/**
 * The chips: they program, read and erase, and they wear. They know nothing of the map.
 *
 * <p>Block {@code s * chips + c} is chip c's part of superblock s, and location {@code s *
 * superblockPages + row * chips + c} is one of its pages. A spare takes the number of the block it
 * replaces. Owned by whoever owns the {@link Ftl}.
 */
final class Flash {
  /** What {@link #read} returns for a page beyond the ECC. */
  static final int UNCORRECTABLE = -1;

  /** A location's entry is a long: the age at which it was programmed, below two flags. */
  static final int LOCATION_WORDS = 2;

  private static final long DESTROYED = 1L << 62;
  private static final long OUTSIDE_PARITY = 1L << 61;

  static final int BLOCK_WORDS = 5;
  private static final int CYCLES = 0;
  private static final int ERASES = 1;
  private static final int SPARE_NUMBER = 2;
  private static final int READS = 3;
  private static final int BAD = 4;

  /** An assumption: blocks last evenly between the rated endurance and this much more. */
  private static final double ENDURANCE_SPREAD = 0.1;

  private final Cells cells;
  private final long seed;
  private final int chips;
  private final Divisor chipCount;
  private final Divisor superblockPages;
  private final int spareBlocks;
  private final int pageBits;
  private final Table locations;
  private final Table blocks;
  private final Ledger ledger;
  private final Backing backing;
  private final ChipTimeline timeline;
  private final ErrorDraw draw;
  private final boolean readsDisturb;

  // The error model at each block's wear, since evaluating it for every read would be slow.
  private final double[] perWrite;
  private final double[] perMilli;
  private final double[] perRead;

  Flash(
      DriveSpec spec,
      Tables tables,
      Ledger ledger,
      Backing backing,
      ChipTimeline timeline,
      boolean readsDisturb) {
    cells = spec.cells();
    seed = ErrorDraw.mix(spec.seed() + 1);
    chips = spec.geometry().chips();
    chipCount = new Divisor(chips);
    superblockPages = new Divisor(spec.geometry().superblockPages());
    spareBlocks = spec.geometry().spareBlocks();
    pageBits = cells.ecc().codewords() * cells.ecc().codewordBits();
    locations = tables.locations();
    blocks = tables.blocks();
    this.ledger = ledger;
    this.backing = backing;
    this.timeline = timeline;
    this.readsDisturb = readsDisturb;
    draw = new ErrorDraw(cells.ecc());
    perWrite = new double[spec.geometry().superblocks() * chips];
    perMilli = new double[perWrite.length];
    perRead = new double[perWrite.length];
    for (int block = 0; block < perWrite.length; block++) {
      cacheRates(block);
    }
  }

  int blockOf(int location) {
    return superblockPages.divide(location) * chips + chipCount.remainder(location);
  }

  /** Changes nothing if the backing fails. */
  void program(int location, MemorySegment data, Counter cause) throws IOException {
    backing.write(location, data);
    locations.setLong(location * LOCATION_WORDS, ledger.ageMillis());
    ledger.add(cause, 1);
    occupyChip(location, cells.latency().programMicros());
  }

  /** Fills the buffer and returns the errors in the worst codeword, or {@link #UNCORRECTABLE}. */
  int read(int location, MemorySegment data) throws IOException {
    int block = blockOf(location);
    int reads = field(block, READS);
    countRead(block, reads);
    occupyChip(location, cells.latency().readMicros());
    int worst = drawErrors(location, block, reads);
    if (worst != UNCORRECTABLE) {
      ledger.add(Counter.CORRECTED_BITS, draw.total());
      backing.read(location, data);
    }
    return worst;
  }

  /** Programs consecutive locations of a drive that has no payloads and takes no time. */
  void programRun(int first, int count, Counter cause) {
    locations.fillLongs(first * LOCATION_WORDS, count, ledger.ageMillis());
    ledger.add(cause, count);
  }

  /**
   * Reads up to {@code most} locations of one superblock of such a drive, and stops before the
   * first that is uncorrectable. Returns how many it read.
   */
  int readRun(int[] run, int from, int most) {
    int firstBlock = superblockPages.divide(run[from]) * chips;
    long correctedBits = 0;
    int count = 0;
    for (; count < most; count++) {
      int location = run[from + count];
      int block = firstBlock + chipCount.remainder(location);
      int reads = field(block, READS);
      if (drawErrors(location, block, reads) == UNCORRECTABLE) {
        break;
      }
      countRead(block, reads);
      correctedBits += draw.total();
    }
    ledger.add(Counter.CORRECTED_BITS, correctedBits);
    return count;
  }

  private void countRead(int block, int readsBefore) {
    if (readsDisturb && readsBefore < Integer.MAX_VALUE) {
      setField(block, READS, readsBefore + 1);
    }
  }

  /** Whether the next read would succeed. Asking disturbs nothing and is not counted. */
  boolean isReadable(int location) {
    int block = blockOf(location);
    return drawErrors(location, block, field(block, READS)) != UNCORRECTABLE;
  }

  private int drawErrors(int location, int block, int reads) {
    long entry = locations.getLong(location * LOCATION_WORDS);
    if ((entry & DESTROYED) != 0 || field(block, BAD) != 0) {
      return UNCORRECTABLE;
    }
    long ageMillis = ledger.ageMillis() - (entry & ~OUTSIDE_PARITY);
    double rate = perWrite[block] + perMilli[block] * ageMillis + perRead[block] * reads;
    int worst =
        draw.worstCodeword(ErrorDraw.key(seed, location, field(block, ERASES)), rate * pageBits);
    return worst > cells.ecc().correctableBits() ? UNCORRECTABLE : worst;
  }

  /** The bit error rate that reads alone have caused in the location's block; 0 if too few. */
  double disturbRate(int location, int minReads) {
    int block = blockOf(location);
    int reads = field(block, READS);
    return reads >= minReads ? perRead[block] * reads : 0;
  }

  /** The highest such rate among a superblock's blocks, were they so many cycles more worn. */
  double disturbRateAfter(int superblock, int cycles, int minReads) {
    double worst = 0;
    for (int block = superblock * chips; block < (superblock + 1) * chips; block++) {
      int reads = field(block, READS);
      if (reads >= minReads) {
        worst = Math.max(worst, reads * cells.errors().perRead().at(field(block, CYCLES) + cycles));
      }
    }
    return worst;
  }

  void erase(int superblock) {
    for (int chip = 0; chip < chips; chip++) {
      int block = superblock * chips + chip;
      setField(block, ERASES, field(block, ERASES) + 1);
      setField(block, READS, 0);
      setCycles(block, field(block, CYCLES) + 1);
      occupyChip(chip, cells.latency().eraseMicros());
    }
    ledger.add(Counter.BLOCK_ERASES, chips);
  }

  /** Replaces the unusable blocks of an erased superblock. Without a spare, the drive dies. */
  void replaceBadBlocks(int superblock) {
    for (int block = superblock * chips; block < (superblock + 1) * chips; block++) {
      if (isUnusable(block)) {
        markBad(block);
        if (sparesLeft() == 0) {
          ledger.die();
          return;
        }
        ledger.add(Counter.SPARES_USED, 1);
        setField(block, SPARE_NUMBER, (int) ledger.get(Counter.SPARES_USED));
        setField(block, BAD, 0);
        setCycles(block, 0);
      }
    }
  }

  /** Wears every block at once. If that wears out more than there are spares, the drive dies. */
  void addCycles(int cycles) {
    int wornOut = 0;
    for (int block = 0; block < perWrite.length; block++) {
      setCycles(block, field(block, CYCLES) + cycles);
      wornOut += isWornOut(block) ? 1 : 0;
    }
    if (wornOut > sparesLeft()) {
      IntStream.range(0, perWrite.length).filter(this::isWornOut).forEach(this::markBad);
      ledger.die();
    }
  }

  void markBad(int block) {
    if (field(block, BAD) == 0) {
      setField(block, BAD, 1);
      ledger.add(Counter.BAD_BLOCKS, 1);
    }
  }

  void markDestroyed(int location) {
    addFlag(location, DESTROYED);
  }

  /** Notes that the page could not be read when its block's parity was made. */
  void markOutsideParity(int location) {
    addFlag(location, OUTSIDE_PARITY);
  }

  boolean isOutsideParity(int location) {
    return (locations.getLong(location * LOCATION_WORDS) & OUTSIDE_PARITY) != 0;
  }

  private void addFlag(int location, long flag) {
    int index = location * LOCATION_WORDS;
    locations.setLong(index, locations.getLong(index) | flag);
  }

  private void occupyChip(int location, int micros) {
    if (timeline.isTiming()) {
      timeline.occupy(chipCount.remainder(location), micros);
    }
  }

  private long sparesLeft() {
    return spareBlocks - ledger.get(Counter.SPARES_USED);
  }

  private boolean isUnusable(int block) {
    return field(block, BAD) != 0 || isWornOut(block);
  }

  private boolean isWornOut(int block) {
    double luck = ErrorDraw.uniform(ErrorDraw.key(~seed, block, field(block, SPARE_NUMBER)));
    return field(block, CYCLES) > cells.peCycles() * (1 + ENDURANCE_SPREAD * luck);
  }

  private void setCycles(int block, int cycles) {
    setField(block, CYCLES, cycles);
    cacheRates(block);
  }

  private void cacheRates(int block) {
    int cycles = field(block, CYCLES);
    perWrite[block] = cells.errors().perWrite().at(cycles);
    perMilli[block] = cells.errors().perDay().at(cycles) / Ledger.DAY_MILLIS;
    perRead[block] = cells.errors().perRead().at(cycles);
  }

  private int field(int block, int field) {
    return blocks.get(block * BLOCK_WORDS + field);
  }

  private void setField(int block, int field, int value) {
    blocks.set(block * BLOCK_WORDS + field, value);
  }
}
