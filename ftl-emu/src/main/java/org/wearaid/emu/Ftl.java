package org.wearaid.emu;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.wearaid.emu.spec.Cells;
import org.wearaid.emu.spec.DriveSpec;

/**
 * The translation layer as the host sees it: whole pages, time, and faults.
 *
 * <p>It and all its parts belong to one thread at a time. If the backing fails, the operation ends
 * early and the state is still whole, so it can be committed and used further.
 */
final class Ftl {
  private static final int MAX_VERIFY_REPEATS = 3;

  /**
   * An assumption: read disturb may add this share of the safe bit error rate. {@link Deadlines}
   * lets retention use all of that rate, so an old and much read block can pass it by as much.
   */
  private static final double DISTURB_ALLOWANCE = 0.5;

  /**
   * An assumption: no block is reclaimed after fewer reads. With a very weak ECC, every read would
   * otherwise rewrite a superblock.
   */
  private static final int MIN_RECLAIM_READS = 1000;

  private final DriveSpec spec;
  private final Ledger ledger;
  private final Backing backing;
  private final boolean readOnly;
  private final ChipTimeline timeline;
  private final Flash flash;
  private final PageMap map;
  private final Superblocks superblocks;
  private final Deadlines deadlines;
  private final Frontiers frontiers;
  private final VerticalStripes stripes;
  private final PageReader reader;
  private final Heat heat;
  private final Cleaner cleaner;
  private final Targets targets;
  private final MemorySegment scratch = Backing.newPage();

  /** The only field that any thread may touch. */
  private volatile double teccThreshold;

  /**
   * With {@code readOnly}, reads repair and disturb nothing, and the caller must change nothing.
   */
  Ftl(DriveSpec spec, Tables tables, Ledger ledger, Backing backing, boolean readOnly) {
    this.spec = spec;
    this.ledger = ledger;
    this.backing = backing;
    this.readOnly = readOnly;
    timeline = new ChipTimeline(spec.geometry().chips());
    flash = new Flash(spec, tables, ledger, backing, timeline, /* readsDisturb= */ !readOnly);
    map = new PageMap(spec.geometry(), tables.map());
    superblocks = new Superblocks(spec, tables.superblocks());
    deadlines = new Deadlines(spec, superblocks);
    frontiers = new Frontiers(superblocks, map, flash, deadlines, ledger, this::commit);
    stripes = new VerticalStripes(spec, superblocks, flash, new StripeSums(backing.hasPayloads()));
    reader = new PageReader(flash, stripes, ledger);
    heat = new Heat(spec, map, superblocks);
    cleaner =
        new Cleaner(
            spec.firmware(),
            superblocks,
            map,
            frontiers,
            reader,
            heat,
            ledger,
            backing.hasPayloads());
    targets = new Targets(spec.geometry(), map);
    teccThreshold = spec.firmware().teccThreshold();
  }

  static Ftl blank(DriveSpec spec, Backing backing) {
    return new Ftl(spec, Tables.allocate(spec.geometry()), new Ledger(), backing, false);
  }

  DriveSpec spec() {
    return spec;
  }

  Ledger ledger() {
    return ledger;
  }

  ChipTimeline timeline() {
    return timeline;
  }

  boolean isReadOnly() {
    return readOnly;
  }

  boolean isMapped(int page) {
    return map.locationOf(page) != PageMap.NONE;
  }

  /** Returns false if the page cannot be read. An unmapped page leaves the buffer as it is. */
  boolean read(int page, MemorySegment data) throws IOException {
    int location = map.locationOf(page);
    if (location < 0) {
      return location == PageMap.NONE;
    }
    int errors = reader.read(location, data);
    if (!readOnly) {
      try {
        repairAfterRead(page, location, errors, data);
      } catch (IOException e) {
        // The read's outcome stands, and the next read tries again.
      }
    }
    return errors != Flash.UNCORRECTABLE;
  }

  /** A read that fails disturbs its block too, and far more if it tries the parity. */
  private void repairAfterRead(int page, int location, int errors, MemorySegment data)
      throws IOException {
    int superblock = location / superblocks.pages();
    long sequence = superblocks.sequence(superblock);
    boolean failed = errors == Flash.UNCORRECTABLE;
    // The extended safe period counts on parity that this block has now spent.
    boolean paritySpent = errors == PageReader.RESTORED || (failed && stripes.isCovered(location));
    boolean refresh = paritySpent || needsReclaim(flash.disturbRate(location, MIN_RECLAIM_READS));
    if (errors == PageReader.RESTORED) {
      // First, so that the refresh need not restore it again.
      place(page, data, Counter.WRITE_BACK_PAGES);
    }
    if (refresh && superblocks.sequence(superblock) == sequence) {
      cleaner.refresh(superblock);
    }
    if (failed || errors == PageReader.RESTORED) {
      return;
    }
    // A refresh has usually moved the page already, but its own read may have been one too many.
    int now = map.locationOf(page);
    if (now == PageMap.LOST || (now == location && errors >= writeBackErrors())) {
      place(page, data, Counter.WRITE_BACK_PAGES);
    }
  }

  /** Moon, section 2.4: errors in one codeword at which a read writes its page back. */
  private int writeBackErrors() {
    return Math.max(1, spec.cells().ecc().bitsAt(teccThreshold));
  }

  double teccThreshold() {
    return teccThreshold;
  }

  void setTeccThreshold(double share) {
    teccThreshold = share;
  }

  /** Whether vertical parity covers the page where it now lies. */
  boolean hasParity(int page) {
    int location = map.locationOf(page);
    return location >= 0 && stripes.isCovered(location);
  }

  /** How many pages of a range would fail if read now. Nothing is read, repaired or counted. */
  int unreadablePages(int firstPage, int endPage) {
    return (int) IntStream.range(firstPage, endPage).filter(this::isUnreadable).count();
  }

  private boolean isUnreadable(int page) {
    int location = map.locationOf(page);
    if (location < 0) {
      return location == PageMap.LOST;
    }
    return ledger.isDead() || !(flash.isReadable(location) || stripes.canRestore(location));
  }

  void write(int page, MemorySegment data) throws IOException {
    heat.written(page);
    place(page, data, Counter.HOST_PAGES);
    if (spec.firmware().readAfterWrite()) {
      for (int i = 0;
          i < MAX_VERIFY_REPEATS && flash.read(map.locationOf(page), scratch) != 0;
          i++) {
        place(page, data, Counter.VERIFY_PAGES);
      }
    }
  }

  void trim(int page) {
    map.set(page, PageMap.NONE);
    heat.trimmed(page);
  }

  private void place(int page, MemorySegment data, Counter cause) throws IOException {
    int area = heat.areaOf(page);
    cleaner.makeRoom(area);
    map.set(page, frontiers.append(data, area, cause));
  }

  private boolean needsReclaim(double disturbRate) {
    return spec.firmware().readReclaim()
        && disturbRate > DISTURB_ALLOWANCE * deadlines.safeBitErrorRate();
  }

  /**
   * Lives until that age, and meets each safe period on the way at its time. Returns false if it
   * stopped short, after {@code maxSteps} superblocks.
   */
  boolean liveUntil(long ageMillis, int maxSteps) throws IOException {
    long endMillis = Math.min(ageMillis, Ledger.MAX_AGE_MILLIS);
    for (int steps = 0; !readOnly && !ledger.isDead(); steps++) {
      int superblock = deadlines.firstDueBy(endMillis);
      if (superblock == Superblocks.NONE) {
        break;
      }
      ledger.ageTo(deadlines.dueAtMillis(superblock));
      if (steps == maxSteps) {
        return false;
      }
      meetDeadline(superblock);
    }
    ledger.ageTo(endMillis);
    return true;
  }

  /**
   * Protects or refreshes the first superblock, from {@code first} on, that so many more cycles
   * would make unsafe. Returns where to go on, or {@link Superblocks#NONE} if there was none.
   */
  int prepareForWear(int first, int cycles) throws IOException {
    for (int superblock = first; superblock < superblocks.count(); superblock++) {
      if (ledger.isDead()) {
        break;
      }
      if (map.liveCount(superblock) > 0
          && needsReclaim(flash.disturbRateAfter(superblock, cycles, MIN_RECLAIM_READS))) {
        refresh(superblock);
        return superblock + 1;
      }
      if (deadlines.dueAtMillisAfter(superblock, cycles) <= ledger.ageMillis()) {
        meetDeadline(superblock);
        // Parity may not be enough.
        return superblocks.isProtected(superblock) ? superblock : superblock + 1;
      }
    }
    return Superblocks.NONE;
  }

  private void meetDeadline(int superblock) throws IOException {
    if (map.liveCount(superblock) > 0 && stripes.canProtect(superblock)) {
      frontiers.seal(superblock);
      stripes.protect(superblock);
      deadlines.update(superblock);
    } else {
      refresh(superblock);
    }
  }

  private void refresh(int superblock) throws IOException {
    try {
      cleaner.refresh(superblock);
    } catch (IOException e) {
      // A drive that dies of old age has not failed to age.
      if (!ledger.isDead()) {
        throw e;
      }
    }
  }

  void checkCycles(int cycles) {
    if (cycles < 0 || (long) cycles + superblocks.wear().maxCycles() > 10L * Cells.MAX_PE_CYCLES) {
      throw new IllegalArgumentException("cannot add " + cycles + " P/E cycles; give fewer");
    }
  }

  void addCycles(int cycles) {
    checkCycles(cycles);
    flash.addCycles(cycles);
    for (int superblock = 0; superblock < superblocks.count(); superblock++) {
      superblocks.addCycles(superblock, cycles);
      deadlines.update(superblock);
    }
  }

  /** Seals the free superblocks empty, but for the cleaner's reserve. */
  void useUpErasedFlash() {
    while (superblocks.freeCount() > spec.firmware().reservedSuperblocks()) {
      int superblock = superblocks.leastWornFree();
      superblocks.open(superblock, Superblocks.COLD, ledger.ageMillis());
      superblocks.seal(superblock);
      deadlines.update(superblock);
    }
  }

  FlashAddress locate(long offsetBytes) {
    return targets.locate(offsetBytes);
  }

  List<Hit> inject(List<Fault> faults) throws IOException {
    List<Hit> hits = faults.stream().map(targets::hitOf).toList();
    IntStream.Builder destroyed = IntStream.builder();
    for (Fault fault : faults) {
      IntStream locations = targets.locationsOf(fault);
      if (fault instanceof Fault.BadPage) {
        locations.forEach(destroyed.andThen(flash::markDestroyed));
      } else {
        locations.forEach(this::breakBlockAt);
      }
    }
    // The bytes really go, once no crash can bring the pages back as readable.
    commit();
    for (int location : destroyed.build().toArray()) {
      backing.write(location, scratch.fill((byte) 0xba));
    }
    return hits;
  }

  private void breakBlockAt(int location) {
    flash.markBad(flash.blockOf(location));
    frontiers.seal(location / superblocks.pages());
  }

  double extraFlashShare(int area) {
    return cleaner.extraFlashShare(area);
  }

  DriveInfo info() {
    return new DriveInfo(
        spec,
        Duration.ofMillis(ledger.ageMillis()),
        ledger.isDead(),
        map.livePages(),
        superblocks.wear(),
        ledger.counters());
  }

  void commit() throws IOException {
    if (!readOnly) {
      backing.commit(this::info);
      map.committed();
    }
  }

  void close() throws IOException {
    try {
      commit();
    } finally {
      backing.close();
    }
  }
}
