package org.wearaid.daemon.cli;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wearaid.model.tier.MixedArray;
import org.wearaid.model.tier.TierLoad;
import org.wearaid.sim.report.Plot;
import org.wearaid.sim.report.Report;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "tier",
    description = "Show the latency of an LRU cache, and how long it and its storage last.",
    sortOptions = false)
final class ModelTierCommand extends ValueCommand {
  private static final double MEGABYTES_A_SECOND = 1e6 * 86_400;
  private static final double YEAR_DAYS = 365;

  /** Table II of the mixed-array paper. */
  enum Workload {
    I(160, 200, 0.9, 0.85, 0.65),
    II(100, 250, 0.5, 0.15, 0.81);

    final double readsPerDay;
    final double writesPerDay;
    final double readHits;
    final double writeHits;
    final double dirty;

    Workload(double reads, double writes, double readHits, double writeHits, double dirty) {
      this.readsPerDay = reads * MEGABYTES_A_SECOND;
      this.writesPerDay = writes * MEGABYTES_A_SECOND;
      this.readHits = readHits;
      this.writeHits = writeHits;
      this.dirty = dirty;
    }
  }

  @Option(
      names = "--workload",
      paramLabel = "I|II",
      description = "The paper's workload that gives the next five their defaults. Default: I.")
  Workload workload = Workload.I;

  @Option(
      names = "--read-rate",
      paramLabel = "SIZE/s",
      converter = Units.Rate.class,
      description = "I: 160MB/s. II: 100MB/s.")
  @Nullable Double readsPerDay;

  @Option(
      names = "--write-rate",
      paramLabel = "SIZE/s",
      converter = Units.Rate.class,
      description = "I: 200MB/s. II: 250MB/s.")
  @Nullable Double writesPerDay;

  @Option(
      names = "--read-hits",
      paramLabel = "SHARE",
      converter = Units.Share.class,
      description = "I: 90%%. II: 50%%.")
  @Nullable Double readHits;

  @Option(
      names = "--write-hits",
      paramLabel = "SHARE",
      converter = Units.Share.class,
      description = "I: 85%%. II: 15%%.")
  @Nullable Double writeHits;

  @Option(
      names = "--dirty",
      paramLabel = "SHARE",
      converter = Units.Share.class,
      description = "Of what the cache holds. I: 65%%. II: 81%%.")
  @Nullable Double dirty;

  @Option(
      names = "--cache-size",
      paramLabel = "SIZE",
      converter = Units.Size.class,
      description = "Default: 100GB.")
  long cacheBytes = 100_000_000_000L;

  @Option(
      names = "--storage-size",
      paramLabel = "SIZE",
      converter = Units.Size.class,
      description = "Default: 600GB.")
  long storageBytes = 600_000_000_000L;

  @Mixin TierOptions flash = new TierOptions();
  @Mixin ResultOptions output = new ResultOptions();

  @Override
  void run() throws IOException {
    MixedArray array = flash.array((double) cacheBytes, (double) storageBytes);
    TierLoad year = year(requireNonNullElse(readHits, workload.readHits));
    ObjectNode result = JsonNodeFactory.instance.objectNode();
    TierOptions.putSizes(result, array);
    result.put("cache_lifetime_years", Units.finite(array.cacheLife(year)));
    result.put("storage_lifetime_years", Units.finite(array.storageLife(year)));
    result.put("lifetime_years", Units.finite(array.life(year)));
    result.put("latency_ms", array.latencyMillis(year));
    output.show(result, TextTable.ofFields(result), () -> report(array, result));
  }

  private TierLoad year(double readHitRate) {
    return TierLoad.ofLru(
        YEAR_DAYS * requireNonNullElse(readsPerDay, workload.readsPerDay),
        YEAR_DAYS * requireNonNullElse(writesPerDay, workload.writesPerDay),
        readHitRate,
        requireNonNullElse(writeHits, workload.writeHits),
        requireNonNullElse(dirty, workload.dirty));
  }

  private Report report(MixedArray array, JsonNode result) throws IOException {
    Plot lives = new Plot("Life against read hits", "read hits, %", "years");
    draw(lives, "cache", 0, array::cacheLife);
    draw(lives, "storage", 1, array::storageLife);
    Plot latency = new Plot("Latency against read hits", "read hits, %", "ms");
    draw(latency, "mean over all bytes", 2, array::latencyMillis);
    return new Report("An LRU cache and its storage")
        .fields(TextTable.fields(result, ""))
        .plot(lives)
        .plot(latency);
  }

  private void draw(Plot plot, String name, int colour, ToDoubleFunction<TierLoad> figure) {
    List<Integer> percents = IntStream.rangeClosed(0, 100).boxed().toList();
    plot.series(
        name,
        colour,
        Plot.Style.LINE,
        percents,
        x -> x,
        x -> figure.applyAsDouble(year(x / 100.0)));
  }
}
