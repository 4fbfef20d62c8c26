package org.wearaid.daemon.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.wearaid.daemon.cli.Said.assertRefused;
import static org.wearaid.daemon.cli.Said.json;
import static org.wearaid.daemon.cli.Said.text;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code model tier}, and the simulations that take a trace, in this process. */
class TierCommandsTest {
  private static final String ARRAY = "simulate array --level=mirror --members=2 --member-size=16M";

  @TempDir Path folder;

  private String trace(String text) throws IOException {
    return " --trace " + Files.writeString(folder.resolve("t"), text);
  }

  /**
   * In one day: a write of two pages, a read that hits one and misses two, and a read that hits.
   */
  private String day() throws IOException {
    return "simulate tier --cache-size=16K --storage-size=400K"
        + trace("0,0,8192,w,0\n0,8,12288,r,5\n0,24,512,r,86400\n");
  }

  /** The paper rounds its rates of wear to three digits, and so has 6.37 and 0.90 years. */
  @ParameterizedTest
  @CsvSource({"I, 1.47, 6.37, 0.136", "II, 1.06, 0.90, 0.177"})
  void theModelGivesThePapersFigures(String workload, double cache, double storage, double millis)
      throws IOException {
    JsonNode result = json("model tier --workload=" + workload);
    assertThat(result.get("cache_lifetime_years").asDouble()).isCloseTo(cache, within(0.005));
    assertThat(result.get("storage_lifetime_years").asDouble()).isCloseTo(storage, within(0.01));
    assertThat(result.get("lifetime_years").asDouble())
        .isCloseTo(Math.min(cache, storage), within(0.01));
    assertThat(result.get("latency_ms").asDouble()).isCloseTo(millis, within(0.0005));
  }

  @Test
  void storageThatIsNeverWrittenHasNoKnownLife() throws IOException {
    Path page = folder.resolve("model.html");
    JsonNode result = json("model tier --read-hits=100% --write-hits=100% --report=" + page);
    assertThat(result.get("storage_lifetime_years").isNull()).isTrue();
    assertThat(result.get("lifetime_years")).isEqualTo(result.get("cache_lifetime_years"));
    assertThat(page).content().contains("Life against read hits");
  }

  @Test
  void lruGivesWhatCanBeWorkedOutByHand() throws IOException {
    JsonNode result = json(day() + " --admit=LRU");
    double millis = (2 * 0.2 + 2 * 0.2 + 2 * 0.04) / 6;
    assertThat(result.get("requests").asLong()).isEqualTo(3);
    assertThat(result.get("latency_ms").asDouble()).isCloseTo(millis, within(1e-12));
    assertThat(result.get("lifetime_days").asDouble()).isEqualTo(4 * 100_000 / 4.0);
    assertThat(result.get("storage_lifetime_days").asDouble()).isEqualTo(100 * 10_000 / 2.0);
    assertThat(result.get("latency_over_lifetime").asDouble())
        .isCloseTo(millis / 100_000, within(1e-15));
  }

  @ParameterizedTest
  @CsvSource({
    "probability --threshold=0, 0, 0",
    "probability --threshold=100%, 0.5, 1",
    "size --threshold=8K, 0.25, 1",
    "hotness --threshold=1, 0, 0",
    "'split --threshold=1,0%', 0.25, 0",
    "'split --threshold=0,1', 0.25, 1"
  })
  void aThresholdIsKeptTo(String flags, double readHits, double cachedWrites) throws IOException {
    JsonNode result = json(day() + " --admit " + flags);
    assertThat(result.get("adaptive").asBoolean()).isFalse();
    assertThat(result.get("read_hit_rate").asDouble()).isEqualTo(readHits);
    assertThat(result.get("cached_write_share").asDouble()).isEqualTo(cachedWrites);
  }

  @Test
  void theReportComparesThePoliciesAndTellsWhatWasAssumed() throws IOException {
    Path page = folder.resolve("tier.html");
    String line = "simulate tier --target-ms=0.01" + trace("0.5 0 0 80 0\n900.5 0 0 160 1\n");
    String[] told = {"ms was assumed", "missed by split", "hotness", "gain over lru"};
    assertThat(text(line + " --report=" + page)).contains(told);
    assertThat(page).content().contains(told).contains("Thresholds over time", "alt=\"split\"");
    assertThat(json(line + " --time-unit=s").at("/trace/seconds").asDouble()).isEqualTo(900);
  }

  @Test
  void aTraceWithoutTimeGivesAGainButNoLifetime() throws IOException {
    JsonNode result = json("simulate tier --compare" + trace("/a write 0 81920\n/a read 0 512\n"));
    assertThat(result.get("lifetime_days").isNull()).isTrue();
    assertThat(result.get("gain_over_lru").asDouble()).isEqualTo(1);
  }

  /** The first death has every page checked, so a trim that went astray would end the run. */
  @Test
  void aFoldedTraceWithTrimsWearsAnArrayOut() throws IOException {
    String log = "/a write 0 30000000\n/a trim 4096 12000000\n/a write 512 512\n";
    JsonNode result = json(ARRAY + " --pe-cycles=10 --initial-wear=80%,60%" + trace(log));
    assertThat(result.at("/failures/0/day").asDouble()).isBetween(200.0, 350.0);
    assertThat(result.at("/failures/1/day").asDouble()).isBetween(400.0, 550.0);
    assertThat(result.get("lost_pages").asLong()).isZero();
    assertThat(result.at("/trace/trims").asLong()).isEqualTo(1);
    assertThat(result.at("/trace/folded").asBoolean()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "--admit=lru --threshold=1, give no threshold",
    "--threshold=30, probability like",
    "--admit=hotness --threshold=0.5, count of misses",
    "--admit=size --threshold=big, size like",
    "--target-ms=0, latency target",
    "--time-unit=days, 100ns",
    "--cache-size=1K, at least 4K",
    "--storage-size=4K, larger storage",
    "--cache-read-ms=NaN, latencies"
  })
  void whatCannotBeSimulatedIsWrongUsage(String flags, String remedy) throws IOException {
    assertRefused("simulate tier " + flags + trace("0,0,8192,w,0\n"), 2, remedy);
  }

  @Test
  void otherMistakesAreToldInALine() throws IOException {
    assertRefused("simulate tier", 2, "--trace FILE");
    assertRefused("model tier --read-hits=120%", 2, "at most 100%");
    assertRefused("model tier --read-rate=0 --write-rate=0", 2, "above 0");
    assertRefused(ARRAY + trace("0,0,512,r,0\n"), 2, "no write");
    assertRefused(ARRAY + " --sequential" + trace("0,0,512,w,0\n"), 2, "either");
    assertRefused("simulate tier" + trace("0,0,512,w,0\n0,1.82083E+11,512,w,1\n"), 1, "line 2");
    assertRefused("simulate tier --trace=" + folder.resolve("absent"), 1, "absent");
  }

  @Test
  void splitBeatsLruOnThePublicTraces() throws IOException {
    Path traces = Path.of("../../shared/data/traces");
    assumeTrue(Files.isDirectory(traces));
    double product = 1;
    for (String name :
        List.of("msr-web0.csv", "cloudphysics.csv", "postmark.trace", "tpcc.trace")) {
      JsonNode split = json("simulate tier --compare --trace=" + traces.resolve(name + ".gz"));
      assertThat(split.get("latency_ms").asDouble()).isLessThanOrEqualTo(0.4);
      assertThat(split.get("gain_over_lru").asDouble()).isGreaterThan(0.95);
      product *= split.get("gain_over_lru").asDouble();
    }
    assertThat(Math.pow(product, 0.25)).isGreaterThan(2);
  }
}
