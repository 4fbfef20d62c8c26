package org.wearaid.daemon.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.wearaid.emu.EmulatedSsd;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Geometry;
import org.wearaid.emu.spec.Preset;
import org.wearaid.emu.spec.Retention;
import org.wearaid.emu.spec.Separation;
import org.wearaid.emu.spec.SpecBuilder;
import org.wearaid.model.amplification.CleaningPolicy;
import org.wearaid.model.error.ErrorModel;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "create",
    description = "Make an emulated SSD in a new, sparse file.",
    sortOptions = false)
final class EmuCreateCommand extends ValueCommand {
  private static final String PRESET = " Default: the preset's.";

  @Option(
      names = "--size",
      required = true,
      paramLabel = "SIZE",
      converter = Units.Size.class,
      description = "The capacity that the host sees.")
  long sizeBytes;

  @Option(
      names = "--preset",
      paramLabel = "slc|mlc|tlc",
      description = "Endurance, latency, ECC and error model. Default: mlc.")
  Preset preset = Preset.MLC;

  @Option(
      names = "--overprovision",
      paramLabel = "SHARE",
      converter = Units.Share.class,
      description = "Extra flash as a share of the size. Default: 7%%.")
  @Nullable Double overprovision;

  @Option(
      names = "--gc",
      paramLabel = "greedy|fifo",
      description = "Which superblock is cleaned. Default: greedy.")
  @Nullable CleaningPolicy cleaning;

  @Option(names = "--pe-cycles", paramLabel = "N", description = "The rated endurance." + PRESET)
  @Nullable Integer peCycles;

  @Option(
      names = "--retention",
      paramLabel = "none|scrub|incremental",
      description = "What is done for old data. Default: none.")
  @Nullable Retention retention;

  @Option(
      names = "--parities",
      paramLabel = "1|2",
      description = "Vertical parities in a block, if incremental. Default: 1.")
  @Nullable Integer parities;

  @Option(
      names = "--separation",
      paramLabel = "off|fixed|tuned",
      description = "Keep hot and cold data apart. Default: tuned if incremental, else off.")
  @Nullable Separation separation;

  @Option(
      names = "--tecc-threshold",
      paramLabel = "SHARE",
      converter = Units.Share.class,
      description = "The share of the ECC's strength at which a read rewrites. Default: 70%%.")
  @Nullable Double teccThreshold;

  @Option(names = "--read-after-write", description = "Repeat a write that lands with errors.")
  boolean readAfterWrite;

  @Option(names = "--no-read-reclaim", description = "Let read disturb go unchecked.")
  boolean noReadReclaim;

  @Option(
      names = "--wear-gap",
      paramLabel = "N",
      description = "Cycles that a superblock may lag; 0 for no limit. Default: 1%% of its life.")
  @Nullable Integer wearGap;

  @Option(names = "--chips", paramLabel = "N", description = "Default: 2 to 64, by size.")
  @Nullable Integer chips;

  @Option(
      names = "--pages-per-block",
      paramLabel = "N",
      description = "Default: 128, or fewer below 256M.")
  @Nullable Integer pagesPerBlock;

  @Option(
      names = "--spare-blocks",
      paramLabel = "N",
      description = "Replacements for bad blocks. Default: 2%% of all.")
  @Nullable Integer spareBlocks;

  @Option(
      names = "--error-model",
      paramLabel = ErrorModelParser.NAMES,
      converter = ErrorModelParser.class,
      description = "The curves of bit errors." + PRESET)
  @Nullable ErrorModel errors;

  @Option(
      names = "--curve-cycles",
      paramLabel = "N",
      description = "Where on those curves the rated life ends. Default: 10000.")
  @Nullable Integer curveCycles;

  @Option(
      names = "--codewords",
      paramLabel = "N",
      description = "ECC codewords in a page." + PRESET)
  @Nullable Integer codewords;

  @Option(
      names = "--ecc-bits",
      paramLabel = "N",
      description = "Errors that a codeword corrects." + PRESET)
  @Nullable Integer eccBits;

  @Option(
      names = "--read-us",
      paramLabel = "N",
      description = "Microseconds to read a page." + PRESET)
  @Nullable Integer readMicros;

  @Option(
      names = "--program-us",
      paramLabel = "N",
      description = "Microseconds to program one." + PRESET)
  @Nullable Integer programMicros;

  @Option(
      names = "--erase-us",
      paramLabel = "N",
      description = "Microseconds to erase a block." + PRESET)
  @Nullable Integer eraseMicros;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "Decides its errors and weak blocks. Default: random.")
  long seed = new SplittableRandom().nextInt(Integer.MAX_VALUE);

  @Parameters(paramLabel = "FILE", description = "Absent or empty.")
  @Nullable Path file;

  @Override
  void run() throws IOException {
    DriveSpec spec = spec();
    EmulatedSsd.create(Objects.requireNonNull(file), spec);
    Geometry geometry = spec.geometry();
    System.out.printf(
        Locale.ROOT,
        "Created %s: %s on %d chips, %.1f%% over-provisioned, rated for %d P/E cycles.%n",
        file,
        Units.size(sizeBytes),
        geometry.chips(),
        100 * geometry.overprovision(),
        spec.cells().peCycles());
    String shortage = EmulatedSsd.heapShortage(spec);
    if (shortage != null) {
      System.err.println("wearaid: warning: to be opened, " + shortage);
    }
  }

  private DriveSpec spec() {
    SpecBuilder spec = DriveSpec.builder(sizeBytes, preset);
    ifGiven(overprovision, spec::overprovision);
    ifGiven(cleaning, spec::cleaning);
    ifGiven(peCycles, spec::peCycles);
    ifGiven(retention, spec::retention);
    ifGiven(parities, spec::parities);
    ifGiven(separation, spec::separation);
    ifGiven(teccThreshold, spec::teccThreshold);
    ifGiven(wearGap, spec::wearGap);
    ifGiven(chips, spec::chips);
    ifGiven(pagesPerBlock, spec::pagesPerBlock);
    ifGiven(spareBlocks, spec::spareBlocks);
    ifGiven(errors, spec::errors);
    ifGiven(curveCycles, spec::curveCycles);
    ifGiven(codewords, spec::codewords);
    ifGiven(eccBits, spec::eccBits);
    ifGiven(readMicros, spec::readMicros);
    ifGiven(programMicros, spec::programMicros);
    ifGiven(eraseMicros, spec::eraseMicros);
    return spec.readAfterWrite(readAfterWrite).readReclaim(!noReadReclaim).seed(seed).build();
  }

  private static <T> void ifGiven(@Nullable T value, Consumer<T> setter) {
    if (value != null) {
      setter.accept(value);
    }
  }
}
