package org.wearaid.daemon.cli;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.CreateOptions;
import org.wearaid.array.Settings;
import org.wearaid.daemon.setting.Setting;
import org.wearaid.emu.spec.Preset;
import org.wearaid.model.loss.FieldModel;
import org.wearaid.model.loss.Usage;
import org.wearaid.sim.plan.Conditions;
import org.wearaid.sim.plan.Drives;
import org.wearaid.sim.plan.Load;
import org.wearaid.sim.trace.Trace;
import org.wearaid.sim.trace.TraceSummary;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/**
 * The flags that describe drives and their work. What they leave open comes from a trace, then from
 * a running array, and last from the command's own defaults.
 */
final class ConditionOptions {
  private static final double ASSUMED_READS_PER_WRITE = 3;

  @Option(names = "--members", paramLabel = "N", description = "How many drives.")
  @Nullable Integer memberCount;

  @Option(
      names = "--member-size",
      paramLabel = "SIZE",
      converter = Units.Size.class,
      description = "The size of each.")
  @Nullable Long memberBytes;

  @Option(
      names = "--class",
      paramLabel = "slc|mlc|tlc",
      description = "Their flash, taken to last 100000, 10000 or 3000 P/E cycles.")
  @Nullable Preset flash;

  @Option(
      names = "--endurance",
      paramLabel = "SIZE",
      description = "The rated writes of each, such as 600TB, in place of those of the class.")
  @Nullable String endurance;

  @Option(
      names = "--drive-model",
      paramLabel = "MODEL",
      converter = ModelParser.class,
      description =
          "Whose faults in the field they have: mlc-a to mlc-d, slc-a or slc-b. Default: slc-a for slc, else mlc-a.")
  @Nullable FieldModel model;

  @Option(
      names = "--write-rate",
      paramLabel = "SIZE/d",
      converter = Units.Rate.class,
      description = "What clients write.")
  @Nullable Double writeBytesPerDay;

  @Option(
      names = "--read-rate",
      paramLabel = "SIZE/d",
      converter = Units.Rate.class,
      description = "What they read. Default: three times as much.")
  @Nullable Double readBytesPerDay;

  @Option(
      names = "--fill",
      paramLabel = "SHARE",
      converter = Units.Share.class,
      description = "The share of the volume that holds data.")
  @Nullable Double fill;

  @Option(
      names = "--data",
      paramLabel = "SIZE",
      converter = Units.Size.class,
      description = "In place of --fill, the same data at every level.")
  @Nullable Long dataBytes;

  @Option(
      names = "--running",
      description = "Take the drives, the data and the write rate from a running array.")
  boolean running;

  @Mixin ControlOption control = new ControlOption();

  @Mixin TraceOptions trace = new TraceOptions();

  @Option(
      names = "--reserve",
      paramLabel = "SHARE",
      converter = Units.Share.class,
      description = "As for create. Default: 20%%.")
  @Nullable Double reserve;

  @Option(
      names = "--scrub-interval",
      paramLabel = "DURATION",
      description = "From one scrub to the next, or off.")
  @Nullable String scrubInterval;

  @Option(
      names = "--rebuild-time",
      paramLabel = "DURATION",
      converter = Units.Time.class,
      description = "From a drive's failure until the array is whole. Default: 10h.")
  Duration rebuildTime = Duration.ofHours(10);

  @Option(
      names = "--mission",
      paramLabel = "DURATION",
      converter = Units.Time.class,
      description = "How long the data is to be kept.")
  @Nullable Duration mission;

  @Option(
      names = "--page-error-rate",
      paramLabel = "RATE",
      description =
          "Bad pages for each bit that a new drive reads or writes. Default: an assumed 1e-15.")
  double errorsPerBit = Usage.ASSUMED_ERRORS_PER_BIT;

  /** A command's own. What it has none for is null, and must be given. */
  record Defaults(
      @Nullable Integer memberCount,
      @Nullable Long memberBytes,
      @Nullable Double writeBytesPerDay,
      Preset flash,
      double fill,
      String scrubInterval,
      Duration mission) {}

  /**
   * What the flags come to.
   *
   * @param array null unless one was asked about
   * @param trace likewise
   * @param sources where the figures came from, in sentences for the user
   */
  record Resolved(
      Conditions conditions,
      @Nullable RunningArray array,
      @Nullable TraceSummary trace,
      List<String> sources) {}

  Resolved resolve(Defaults defaults) throws IOException {
    if (fill != null && dataBytes != null) {
      throw new IllegalArgumentException("give either --fill or --data");
    }
    RunningArray array = running || control.path != null ? RunningArray.at(control) : null;
    List<String> sources = new ArrayList<>();
    Trace file = trace.open();
    TraceSummary traced = file == null ? null : takeFrom(file, sources);
    if (array != null) {
      takeFrom(array);
      sources.add(array.describe());
    }
    Drives drives = drives(defaults, array, sources);
    double writes = required(writeBytesPerDay, defaults.writeBytesPerDay(), "--write-rate");
    Load load =
        new Load(
            writes,
            Objects.requireNonNullElse(readBytesPerDay, ASSUMED_READS_PER_WRITE * writes),
            traced == null ? 1 : writePages(traced),
            Objects.requireNonNullElse(fill, defaults.fill()),
            dataBytes);
    String scrubs = Objects.requireNonNullElse(scrubInterval, defaults.scrubInterval());
    Conditions conditions =
        new Conditions(
            drives,
            load,
            Objects.requireNonNullElse(reserve, CreateOptions.DEFAULT_RESERVE),
            Objects.requireNonNullElse(mission, defaults.mission()),
            Setting.SCRUB_INTERVAL.apply(Settings.DEFAULT, scrubs).scrubInterval(),
            rebuildTime,
            errorsPerBit);
    return new Resolved(conditions, array, traced, List.copyOf(sources));
  }

  /** A request counts with all the pages that it touches. */
  private TraceSummary takeFrom(Trace file, List<String> sources) throws IOException {
    TraceSummary summary = TraceSummary.of(file);
    if (summary.seconds() == 0) {
      throw new IOException("no time passes in " + file.file() + "; give --write-rate instead");
    }
    if (summary.writes().pages() == 0 && writeBytesPerDay == null) {
      throw new IOException(file.file() + " has no writes; give --write-rate too");
    }
    double days = summary.seconds() / 86_400;
    double perPage = Trace.PAGE_BYTES / days;
    writeBytesPerDay =
        Objects.requireNonNullElse(writeBytesPerDay, summary.writes().pages() * perPage);
    readBytesPerDay =
        Objects.requireNonNullElse(readBytesPerDay, summary.reads().pages() * perPage);
    sources.add(
        "Rates that no flag gives are those of the %s that %s covers."
            .formatted(Units.days(days), file.file().getFileName()));
    sources.addAll(summary.notes());
    return summary;
  }

  private static int writePages(TraceSummary trace) {
    TraceSummary.Total writes = trace.writes();
    return Math.max(1, Math.round((float) writes.pages() / Math.max(1, writes.requests())));
  }

  private void takeFrom(RunningArray array) throws IOException {
    memberCount = Objects.requireNonNullElse(memberCount, array.memberCount());
    memberBytes = Objects.requireNonNullElse(memberBytes, array.memberBytes());
    reserve = Objects.requireNonNullElse(reserve, array.reserve());
    scrubInterval =
        Objects.requireNonNullElse(scrubInterval, array.setting(Setting.SCRUB_INTERVAL));
    if (fill == null && dataBytes == null) {
      dataBytes = array.liveBytes();
    }
    if (writeBytesPerDay == null) {
      writeBytesPerDay = array.userBytesPerDay();
      if (writeBytesPerDay < 1) {
        throw new IOException(
            "nothing has been written %s of late; give --write-rate"
                .formatted(array.hasCache() ? "to the members behind the cache" : "to the array"));
      }
    }
  }

  private Drives drives(Defaults defaults, @Nullable RunningArray array, List<String> sources) {
    int count = required(memberCount, defaults.memberCount(), "--members");
    long sizeBytes = required(memberBytes, defaults.memberBytes(), "--member-size");
    Preset cells =
        Objects.requireNonNullElse(
            flash, model != null && model.isSlc() ? Preset.SLC : defaults.flash());
    RunningArray same = ifOfSameDrives(array);
    // An array goes by its own setting only until it has measured the wear.
    Long rated = ratedBytes(null);
    Double told =
        rated != null
            ? Double.valueOf((double) rated)
            : same == null ? null : same.enduranceBytes();
    if (told == null) {
      sources.add(
          "A drive is assumed to take %s times its size, as %s flash would with no amplification inside it. Data sheets often promise less; give theirs as --endurance."
              .formatted(cells.peCycles(), cells.name().toLowerCase(Locale.ROOT)));
    }
    return new Drives(
        count,
        sizeBytes,
        Objects.requireNonNullElse(told, (double) sizeBytes * cells.peCycles()),
        same == null ? 0 : same.lifeUsed(),
        Objects.requireNonNullElse(
            model, cells == Preset.SLC ? FieldModel.SLC_A : FieldModel.MLC_A));
  }

  /** What an array knows of wear is true only of its own drives. */
  private @Nullable RunningArray ifOfSameDrives(@Nullable RunningArray array) {
    return array != null && flash == null && Objects.equals(memberBytes, array.memberBytes())
        ? array
        : null;
  }

  /** As {@code --endurance} gives it, or else the array's setting; null without either. */
  @Nullable Long ratedBytes(@Nullable RunningArray array) {
    RunningArray same = ifOfSameDrives(array);
    String rated = endurance == null && same != null ? same.setting(Setting.ENDURANCE) : endurance;
    return rated == null ? null : Setting.ENDURANCE.apply(Settings.DEFAULT, rated).enduranceBytes();
  }

  private static <T> T required(@Nullable T given, @Nullable T usual, String flag) {
    if (given != null) {
      return given;
    }
    if (usual == null) {
      throw new IllegalArgumentException("give " + flag + ", or --running to ask a running array");
    }
    return usual;
  }

  static final class ModelParser implements ITypeConverter<FieldModel> {
    @Override
    public FieldModel convert(String text) {
      return Arrays.stream(FieldModel.values())
          .filter(model -> model.word().equalsIgnoreCase(text))
          .findFirst()
          .orElseThrow(
              () ->
                  new TypeConversionException(
                      "'" + text + "' is not mlc-a to mlc-d, slc-a or slc-b"));
    }
  }
}
