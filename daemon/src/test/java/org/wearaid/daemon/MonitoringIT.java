package org.wearaid.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.wearaid.block.testing.Programs;
import org.wearaid.block.testing.Run;
import org.wearaid.emu.EmulatedSsd;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Preset;

/** The files in {@code monitoring/}, with a real Prometheus. */
class MonitoringIT extends RepairRig {
  private static final Path SHIPPED = CHECKOUT.resolve("monitoring/prometheus");
  private static final Path DASHBOARD =
      CHECKOUT.resolve("monitoring/grafana/dashboards/wearaid.json");
  private static final String RULES = "wearaid.rules.yml";

  @Test
  void everyAlertIsTestedAndFiresWhenItShould() throws IOException {
    Path tests = SHIPPED.resolve("wearaid.rules.test.yml");
    Run.of("promtool", "test", "rules", tests).succeeded();
    List<String> alerts =
        Pattern.compile("(?<=alert: )\\w+")
            .matcher(Files.readString(SHIPPED.resolve(RULES)))
            .results()
            .map(match -> "- alertname: " + match.group() + "\n")
            .toList();
    assertThat(alerts).isNotEmpty();
    assertThat(Files.readString(tests)).contains(alerts);
  }

  @Test
  void everyQueryOfTheDashboardGivesDataOnALoadedDemo() throws IOException {
    Served demo = start("demo", "--member-size=64M", "--metrics=127.0.0.1:0", "--real-latency");
    ask("set", request().put("key", "fsi").put("value", "1h"));
    String url = now().path("metrics_url").asText();
    assertThat(demo.lines()).anyMatch(line -> line.contains(url));
    String target = URI.create(url).getAuthority();
    Prometheus prometheus = closeLater(new Prometheus(configurationFor(target)));
    assertThat(scrub().path("lost_pages").asLong(-1)).isZero();
    store(demo, 48 * MIB);
    keepBusy(demo);
    addCache();
    startSlowRepairs();
    prometheus.awaitReady();

    List<String> silent = queries(target);
    assertThat(silent).isNotEmpty();
    try {
      Await.until(() -> dropAnswered(silent, prometheus));
    } finally {
      assertThat(silent).as("queries without data; the status is %s", now()).isEmpty();
    }
    assertThat(prometheus.query("wearaid_array_info{array='demo'}").findValuesAsText("instance"))
        .as("what the dashboard's variables offer")
        .containsExactly(target);
    Path scrape = Files.writeString(folder.resolve("scrape"), Prometheus.get(url));
    Run.of(
            Run.command(Programs.require("promtool"), "check", "metrics")
                .redirectInput(scrape.toFile()))
        .succeeded();

    // The engine's state reaches an alert, through the daemon, the scrape and the rules.
    ask("fail", request().put("slot", 0));
    Await.until(() -> !prometheus.query("ALERTS{alertname='WearaidArrayDegraded'}").isEmpty());
  }

  /** The shipped one, but for the target and the pace. */
  private Path configurationFor(String target) throws IOException {
    Files.copy(SHIPPED.resolve(RULES), folder.resolve(RULES));
    String shipped = Files.readString(SHIPPED.resolve("prometheus.yml"));
    String config = shipped.replace("127.0.0.1:10810", target).replace("15s", "1s");
    assertThat(config).contains("targets: [\"" + target + "\"]");
    return Files.writeString(folder.resolve("prometheus.yml"), config);
  }

  private void keepBusy(Served demo) throws IOException {
    Process fio =
        inFolder(
                Programs.require("fio"),
                List.of("--name=load", "--ioengine=nbd", "--uri=" + demo.uri(), "--thread"),
                List.of("--rw=randrw", "--bs=64k", "--iodepth=8", "--size=48M", "--fsync=32"),
                List.of("--rate=8m", "--time_based", "--runtime=180"))
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("fio.log").toFile())
            .start();
    closeLater(() -> fio.destroyForcibly().onExit().join());
    // Only then is a rebuild held to its share of the time.
    Await.until(() -> now().path("user_bytes_written").asLong() > 48 * MIB);
  }

  private void addCache() throws IOException {
    Path drive = folder.resolve("slc");
    EmulatedSsd.create(drive, DriveSpec.builder(64 * MIB, Preset.SLC).build());
    ask("add-cache", request().set("drives", request().arrayNode().add(drive.toString())));
  }

  /** A scrub, and a lasting rebuild that makes it pause. */
  private void startSlowRepairs() throws IOException {
    Path fresh = folder.resolve("fresh");
    EmulatedSsd.create(fresh, DriveSpec.builder(64 * MIB, Preset.MLC).build());
    ask("set", request().put("key", "repair-share").put("value", "1%"));
    ask("scrub", request());
    Await.until(() -> now().at("/scrub/total_bytes").asLong() > 0);
    ask("replace", request().put("slot", 5).put("drive", fresh.toString()));
  }

  /** With the variables filled in, as by Grafana. */
  private static List<String> queries(String target) throws IOException {
    List<String> queries = new ArrayList<>();
    for (String query : new ObjectMapper().readTree(DASHBOARD.toFile()).findValuesAsText("expr")) {
      queries.add(
          query
              .replace("$instance", target)
              .replace("$__rate_interval", "1m")
              .replace("$__range", "6h"));
    }
    return queries;
  }

  private static boolean dropAnswered(List<String> queries, Prometheus prometheus)
      throws IOException {
    for (String query : List.copyOf(queries)) {
      for (JsonNode series : prometheus.query(query)) {
        if (!series.at("/value/1").asText().matches("NaN|[+-]Inf")) {
          queries.remove(query);
        }
      }
    }
    LockSupport.parkNanos(Duration.ofMillis(250).toNanos());
    return queries.isEmpty();
  }
}
