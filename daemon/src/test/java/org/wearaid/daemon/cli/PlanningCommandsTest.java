package org.wearaid.daemon.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.wearaid.daemon.cli.Said.json;
import static org.wearaid.daemon.cli.Said.text;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wearaid.block.testing.LoopDevice;
import org.wearaid.daemon.control.ControlServer;
import org.wearaid.model.amplification.ParityCost;

/** {@code plan}, {@code model mttdl} and {@code model data-loss}, in this process. */
class PlanningCommandsTest {
  private static final String PLAN = "plan --members=6 --member-size=1TB --write-rate=1TB/d ";
  private static final String LOSS = "model data-loss --missions=10 ";
  private static final String MTTDL = "model mttdl --ecc-bits=2 ";

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "plan, give --members",
    PLAN + "--fill=0%, fill",
    PLAN + "--fill=10% --data=1T, either",
    PLAN + "--data=1P, too small",
    PLAN + "--name=<b>, a name is",
    PLAN + "--endurance=1G, endurance",
    PLAN + "--price=NaN, price",
    PLAN + "--max-loss=0, chance of loss",
    PLAN + "--mission=0s, mission",
    "plan --members=40 --member-size=1T --write-rate=1G, 1 to 32",
    "plan --members=4 --member-size=1M --write-rate=1G, 64M",
    "plan --members=4 --member-size=1G --write-rate=1G/s, within a day",
    LOSS + "--members=3, pmds needs",
    LOSS + "--drive-model=qlc, mlc-a",
    LOSS + "--stripe-rows=3, power of two",
    LOSS + "--vertical-parities=3, vertical parities",
    LOSS + "--page-error-rate=1e-7, lower page error rate",
    "model data-loss --missions=0, missions",
    MTTDL + "--members=0, members",
    MTTDL + "--fill=100%, lower fill",
    MTTDL + "--drive-writes=NaN, drive writes",
    MTTDL + "--tecc-threshold=101%, threshold",
    MTTDL + "--scrub-interval=soon, duration"
  })
  void whatIsImpossibleIsWrongUsage(String line, String remedy) {
    Said.assertRefused(line, 2, remedy);
  }

  @Test
  void aPlanEndsWithALineThatMakesTheArrayOfItsTable() throws IOException {
    String flags =
        "plan --members=4 --member-size=128M --write-rate=1G --endurance=1TB --reserve=30% --scrub-interval=1w --name=data --max-loss=50%";
    String line = text(flags).lines().toList().getLast();
    JsonNode plan = json(flags);
    assertThat(plan.at("/recommendation/command").asText()).isEqualTo(line);
    assertThat(line).contains("--name data", "--scrub-interval 1w", "--fsi 30d", "--endurance 1TB");

    for (int drive = 1; drive <= 4; drive++) {
      LoopDevice.sparseFile(folder.resolve("DRIVE" + drive), 128 << 20);
    }
    text(line.replace("wearaid ", "").replace("DRIVE", folder + "/DRIVE"));
    JsonNode made = json("inspect " + folder.resolve("DRIVE1"));
    assertThat(made.path("level")).isEqualTo(plan.at("/recommendation/level"));
    assertThat(plan.path("levels"))
        .filteredOn(level -> level.path("level").equals(made.path("level")))
        .extracting(level -> level.path("size_bytes"))
        .containsExactly(made.path("size_bytes"));
  }

  @Test
  void whereLossIsCertainTheMostRedundantLevelIsTheSafest() throws IOException {
    JsonNode plan = json(PLAN + "--page-error-rate=1e-6");
    assertThat(plan.findValues("loss_chance")).allMatch(chance -> chance.asDouble() == 1);
    assertThat(plan.at("/recommendation/level").asText()).isEqualTo("raid6");
  }

  @ParameterizedTest
  @CsvSource({
    "1, stripe; add drives for redundancy",
    "2, mirror; add drives for a raid6",
    "6, raid6; scrub more often or set"
  })
  void moreDrivesAreAdvisedOnlyForASaferLevel(int members, String advice) throws IOException {
    JsonNode plan =
        json("plan --member-size=64M --write-rate=1M/d --max-loss=0.0001% --members=" + members);

    assertThat(plan.at("/recommendation/text").asText()).contains("The safest is a " + advice);
  }

  /** A stand-in for a daemon with a cache. */
  private ControlServer cachedArray(Path socket, long bytesPerDay) throws IOException {
    JsonNode usage =
        new ObjectMapper()
            .readTree(
                """
        {"name": "volume", "level": "mirror", "slots": 2, "member_bytes": 1000000000000,
         "live_bytes": 4096, "reserve": 0.2, "user_bytes_per_day": %d, "endurance_bytes": 9e14,
         "settings": {"fsi": "off", "scrub-interval": "30d", "endurance": "600TB"},
         "cache": {"state": "write_back"}}
        """
                    .formatted(bytesPerDay));
    return ControlServer.start(socket, (_, _) -> usage);
  }

  @Test
  void aPlanSaysThatItLeavesOutTheCache() throws IOException {
    Path socket = folder.resolve("control");
    try (ControlServer _ = cachedArray(socket, 0)) {
      Said.assertRefused("plan --control=" + socket, 1, "behind the cache");
      assertThat(json("plan --write-rate=1T --control=" + socket).at("/assumptions/0").asText())
          .contains("cache is left out");
    }
  }

  @Test
  void theCreateLineKeepsTheEnduranceThatTheSameDrivesHaveNow() throws IOException {
    Path socket = folder.resolve("control");
    try (ControlServer _ = cachedArray(socket, 1L << 40)) {
      JsonNode plan = json("plan --control=" + socket);

      assertThat(plan.path("endurance_bytes").asDouble()).isEqualTo(9e14);
      assertThat(plan.at("/recommendation/command").asText()).contains("--endurance 600TB");
      assertThat(text("plan --member-size=2TB --control=" + socket))
          .doesNotContain("--endurance 600TB");
    }
  }

  @Test
  void aSweepLeavesOutStripesThatABlockCannotHold() throws IOException {
    JsonNode study =
        json(LOSS + "--level=raid5 --sweep --pages-per-block=2 --stripe-rows=1 --mission=1d");
    assertThat(study.path("sweep"))
        .filteredOn(entry -> entry.path("factor").asText().equals("stripe_rows"))
        .extracting(entry -> entry.path("value").asInt())
        .containsExactly(1, 2);
  }

  @Test
  void anIntervalIsPricedInDrives() throws IOException {
    JsonNode fsi = json(PLAN + "--price=250").at("/levels/1/fsi");
    assertThat(fsi.path("cost").asDouble())
        .isPositive()
        .isCloseTo(250 * fsi.path("dummy_bytes").asDouble() / 3e15, withinPercentage(1e-6));
    assertThat(text(PLAN + "--fsi=off")).doesNotContain("fsi 30d", "--fsi");
  }

  @Test
  void aStudyOfTheLogHasThePlansClosedForm() throws IOException {
    String same =
        "--members=6 --member-size=1TB --write-rate=1TB/d --class=tlc --fill=50% --mission=5y --scrub-interval=30d";
    JsonNode study = json(LOSS + same + " --placement=log --level=raid5 --vertical-parities=2");
    assertThat(study.at("/levels/0/closed_form_loss_chance"))
        .isEqualTo(json(PLAN).at("/levels/2/loss_chance"));
    assertThat(study.at("/levels/1/vertical_parities").asInt()).isEqualTo(2);
    assertThat(study.at("/levels/1/lost_stripes/value").asDouble())
        .isLessThan(study.at("/levels/0/lost_stripes/value").asDouble());
  }

  @Test
  void aTraceGivesTheRatesAndItsNameStaysText() throws IOException {
    long hour = 36_000_000_000L;
    Path trace =
        Files.writeString(
            folder.resolve("<b>.csv"),
            "0,host,0,Write,0,16384,10\n"
                + hour
                + ",host,0,Read,0,4096,10\n"
                + 2 * hour
                + ",host,0,Write,0,16384,10\n");
    Path page = folder.resolve("page.html");
    JsonNode study = json(LOSS + "--level=raid5 --sweep --trace=" + trace + " --report=" + page);
    assertThat(study.path("write_bytes_per_day").asDouble()).isCloseTo(12 * 32_768, within(0.01));
    assertThat(study.path("read_bytes_per_day").asDouble()).isCloseTo(12 * 4096, within(0.01));
    assertThat(study.at("/levels/0/write_amplification").asDouble())
        .isEqualTo(new ParityCost(8, 1).inPlace(4));
    assertThat(study.path("sweep")).hasSize(12);
    assertThat(page).content().contains("&lt;b&gt;.csv", "data:image/png").doesNotContain("<b>");
  }

  @Test
  void thePlanAndTheChainsHaveReports() throws IOException {
    Path page = folder.resolve("page.html");
    text(PLAN + "--report=" + page);
    assertThat(page).content().contains("<code>wearaid create --level raid6", "data:image/png");

    JsonNode chains = json(MTTDL + "--tecc-threshold=50% --report=" + page);
    assertThat(chains.path("threshold_bits").asInt()).isOne();
    assertThat(chains.path("layouts")).hasSize(11);
    assertThat(chains.at("/layouts/0/relative_mttdl").asDouble()).isOne();
    assertThat(page).content().contains("fitted to Table 2.2", "data:image/png");
  }

  @ParameterizedTest
  @CsvSource({
    "0, 0%",
    "0.36666, 36.7%",
    "0.0000826, 0.00826%",
    "9.714e-10, 9.71e-8%",
    "1e-300, 1e-298%"
  })
  void aChanceKeepsThreeDigits(double chance, String text) {
    assertThat(Units.chance(chance)).isEqualTo(text);
  }
}
