package org.wearaid.emu.spec;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.wearaid.model.amplification.CleaningPolicy;
import org.wearaid.model.error.Ecc;
import org.wearaid.model.error.ErrorModel;

/** Fills in what is not set. The parts of {@link DriveSpec} explain each value. For one thread. */
public final class SpecBuilder {
  /** The rated endurance of the MLC chips on which both error models were measured. */
  static final int MEASURED_PE_CYCLES = 10_000;

  private static final int USUAL_PAGES_PER_BLOCK = 128;

  private final long sizeBytes;
  private double overprovision = 0.07;
  private @Nullable Integer chips;
  private @Nullable Integer pagesPerBlock;
  private @Nullable Integer spareBlocks;
  private int peCycles;
  private ErrorModel errors;
  private int curveCycles = MEASURED_PE_CYCLES;
  private int codewords;
  private int eccBits;
  private int readMicros;
  private int programMicros;
  private int eraseMicros;
  private CleaningPolicy cleaning = CleaningPolicy.GREEDY;
  private @Nullable Integer wearGap;
  private double teccThreshold = 0.7;
  private boolean readAfterWrite;
  private boolean readReclaim = true;
  private Retention retention = Retention.NONE;
  private @Nullable Integer parities;
  private @Nullable Separation separation;
  private long seed = 1;

  SpecBuilder(long sizeBytes, Cells preset) {
    this.sizeBytes = sizeBytes;
    peCycles = preset.peCycles();
    errors = preset.errors();
    codewords = preset.ecc().codewords();
    eccBits = preset.ecc().correctableBits();
    readMicros = preset.latency().readMicros();
    programMicros = preset.latency().programMicros();
    eraseMicros = preset.latency().eraseMicros();
  }

  /** Extra flash as a share of the size; it is rounded to whole superblocks. */
  public SpecBuilder overprovision(double value) {
    overprovision = value;
    return this;
  }

  public SpecBuilder chips(int value) {
    chips = value;
    return this;
  }

  public SpecBuilder pagesPerBlock(int value) {
    pagesPerBlock = value;
    return this;
  }

  public SpecBuilder spareBlocks(int value) {
    spareBlocks = value;
    return this;
  }

  public SpecBuilder peCycles(int value) {
    peCycles = value;
    return this;
  }

  public SpecBuilder errors(ErrorModel value) {
    errors = value;
    return this;
  }

  /**
   * The cycles on the error model's curves at which this drive reaches its rated life. With the
   * default of 10,000, every drive ends as error-prone as a worn-out MLC chip.
   */
  public SpecBuilder curveCycles(int value) {
    curveCycles = value;
    return this;
  }

  public SpecBuilder codewords(int value) {
    codewords = value;
    return this;
  }

  public SpecBuilder eccBits(int value) {
    eccBits = value;
    return this;
  }

  public SpecBuilder readMicros(int value) {
    readMicros = value;
    return this;
  }

  public SpecBuilder programMicros(int value) {
    programMicros = value;
    return this;
  }

  public SpecBuilder eraseMicros(int value) {
    eraseMicros = value;
    return this;
  }

  public SpecBuilder cleaning(CleaningPolicy value) {
    cleaning = value;
    return this;
  }

  public SpecBuilder wearGap(int value) {
    wearGap = value;
    return this;
  }

  public SpecBuilder teccThreshold(double value) {
    teccThreshold = value;
    return this;
  }

  public SpecBuilder readAfterWrite(boolean value) {
    readAfterWrite = value;
    return this;
  }

  public SpecBuilder readReclaim(boolean value) {
    readReclaim = value;
    return this;
  }

  public SpecBuilder retention(Retention value) {
    retention = value;
    return this;
  }

  public SpecBuilder parities(int value) {
    parities = value;
    return this;
  }

  public SpecBuilder separation(Separation value) {
    separation = value;
    return this;
  }

  public SpecBuilder seed(long value) {
    seed = value;
    return this;
  }

  /**
   * Makes the spec.
   *
   * @throws IllegalArgumentException with the reason, if no such drive can work
   */
  public DriveSpec build() {
    Cells.checkEndurance(peCycles);
    if (curveCycles < 1) {
      throw new IllegalArgumentException("the error curves must be followed for at least 1 cycle");
    }
    Cells cells =
        new Cells(
            peCycles,
            errors.accelerated((double) curveCycles / peCycles),
            new Ecc(codewords, eccBits),
            new Latency(readMicros, programMicros, eraseMicros));
    boolean incremental = retention == Retention.INCREMENTAL;
    Firmware firmware =
        new Firmware(
            cleaning,
            Objects.requireNonNullElse(wearGap, Math.max(4, peCycles / 100)),
            teccThreshold,
            readAfterWrite,
            readReclaim,
            retention,
            Objects.requireNonNullElse(parities, incremental ? 1 : 0),
            Objects.requireNonNullElse(
                separation, incremental ? Separation.TUNED : Separation.OFF));
    return new DriveSpec(geometry(), cells, firmware, seed);
  }

  private Geometry geometry() {
    if (!(overprovision >= 0)) {
      throw new IllegalArgumentException("over-provisioning cannot be negative");
    }
    long pages = Math.ceilDiv(sizeBytes, Geometry.PAGE_BYTES);
    int superblockPages = usualSuperblockPages(pages);
    int chipCount =
        Objects.requireNonNullElse(
            chips,
            pagesPerBlock == null
                ? Math.max(2, superblockPages / USUAL_PAGES_PER_BLOCK)
                : Math.clamp(superblockPages / Math.max(1, pagesPerBlock), 1, 64));
    int blockPages =
        Objects.requireNonNullElse(
            pagesPerBlock,
            Math.clamp(superblockPages / Math.max(1, chipCount), 8, USUAL_PAGES_PER_BLOCK));
    Geometry.checkShape(sizeBytes, chipCount, blockPages);
    int superblocks = (int) Math.rint(pages * (1 + overprovision) / chipCount / blockPages);
    int spares =
        Objects.requireNonNullElse(spareBlocks, (int) Math.max(4, 0.02 * superblocks * chipCount));
    return new Geometry(sizeBytes, chipCount, blockPages, superblocks, spares);
  }

  /**
   * At least 128 superblocks, and 256 where they can have a usual block's pages, so that those the
   * cleaner holds back cost little. Eight chips suffice until there would be more than 4,096.
   */
  private static int usualSuperblockPages(long pages) {
    long small = Math.clamp(pages / 128, 16, USUAL_PAGES_PER_BLOCK);
    long medium = Math.min(pages / 256, 8 * USUAL_PAGES_PER_BLOCK);
    long large = Math.min(pages / 4096, 64 * USUAL_PAGES_PER_BLOCK);
    return (int) Long.highestOneBit(Math.max(small, Math.max(medium, large)));
  }
}
