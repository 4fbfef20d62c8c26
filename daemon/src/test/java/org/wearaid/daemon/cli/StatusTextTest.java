package org.wearaid.daemon.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class StatusTextTest {
  private static ObjectNode json(String text) throws IOException {
    return (ObjectNode) new ObjectMapper().readTree(text.replace('\'', '"'));
  }

  private static String text(String status) throws IOException {
    ObjectNode json = json(status);
    return StatusText.of(json.set("advice", Advice.on(json, " --control /c")));
  }

  private static List<String> commands(String status) throws IOException {
    return Advice.on(json(status), " --control /c").findValuesAsText("command");
  }

  @Test
  void readErrorsOfAnActiveMemberAskForAScrubUntilOneHasRun() throws IOException {
    String members =
        """
        'members': [{'slot': 0, 'state': 'active', 'read_errors': 9, 'read_errors_since_scrub': 0},
                    {'slot': 1, 'state': 'active', 'read_errors': 3, 'read_errors_since_scrub': 3}]
        """;
    assertThat(text("{" + members + "}"))
        .contains("Slot 1 has had read errors")
        .doesNotContain("Slot 0")
        .endsWith("wearaid scrub --control /c");
    assertThat(commands("{'scrub': {}, " + members + "}")).isEmpty();
  }

  @Test
  void eachSlotThatIsOutGetsItsCommandUnlessItIsBeingRebuilt() throws IOException {
    assertThat(
            commands(
                """
                {'members': [{'slot': 0, 'state': 'missing'},
                             {'slot': 1, 'state': 'failed', 'path': '/a b'},
                             {'slot': 2, 'state': 'rebuilding', 'path': '/new'},
                             {'slot': 2, 'state': 'failed', 'path': '/old'}]}
                """))
        .containsExactly(
            "wearaid replace 0 NEW --control /c",
            "wearaid replace 1 NEW --control /c",
            "wearaid replace 1 '/a b' --control /c");
  }

  @Test
  void aSlowMemberIsShownAndMayGoToASpare() throws IOException {
    assertThat(
            text(
                """
                {'members': [{'slot': 0, 'state': 'active', 'slow': true},
                             {'slot': null, 'state': 'spare', 'path': '/spare'}]}
                """))
        .contains("active, slow")
        .endsWith("wearaid replace 0 /spare --control /c");
  }

  @Test
  void lostPagesAreNeverGivenUpWhileAMemberIsOutOrBeforeAScrub() throws IOException {
    String status =
        """
        {'state': '%s', 'lost_pages': 5, 'nbd_uri': 'nbd://h/v', 'last_scrub': {'lost_pages': %d},
         'lost_ranges': [{'offset_bytes': 4096, 'length_bytes': 8192}]}
        """;
    assertThat(text(status.formatted("healthy", 5)))
        .contains("5 pages LOST", "8192 bytes at volume offset 4096", "3 pages more")
        .endsWith("qemu-io -f raw -c 'write -z 4096 8192' nbd://h/v");
    assertThat(text(status.formatted("degraded", 5))).doesNotContain("qemu-io");
    assertThat(text(status.formatted("healthy", 4))).endsWith("wearaid scrub --wait --control /c");
  }

  @Test
  void aFailedOrReadOnlyArrayIsStoppedFirst() throws IOException {
    String members = "'members': [{'slot': 0, 'state': 'missing'}]";
    assertThat(commands("{'state': 'failed', " + members + "}"))
        .containsExactly("wearaid stop --control /c");
    assertThat(commands("{'mode': 'read-only', " + members + "}"))
        .startsWith("wearaid stop --control /c");
    assertThat(commands("{'mode': 'read-only'}")).isEmpty();
  }

  @Test
  void theAdviceFitsWhatHoldsWritesUp() throws IOException {
    assertThat(text("{'problem': 'no space under slot 0'}")).contains("Free some space");
    assertThat(text("{'problem': 'the cleaner cannot read'}"))
        .contains("cables")
        .doesNotContain("Free some space");
  }

  @Test
  void pagesThatMayBeOldAreListedWithTheirCause() throws IOException {
    assertThat(
            text(
                "{'stale_pages': 2, 'stale_causes': ['a gap'], 'stale_ranges': [{'offset_bytes': 4096, 'length_bytes': 8192}]}"))
        .contains(
            "2 pages may be OLD",
            "a gap",
            "8192 bytes at volume offset 4096",
            "Check the file system");
  }

  @Test
  void repairsShowProgressAndTimeLeft() throws IOException {
    assertThat(
            text(
                """
                {'rebuilds': [{'slot': 1, 'path': '/new', 'done_bytes': 512, 'total_bytes': 2048,
                               'seconds_left': 7500}],
                 'scrub': {'done_bytes': 0, 'total_bytes': 0, 'paused': 'a rebuild goes first'},
                 'events': [{'time': '2026-01-01T00:00:00Z', 'trouble': true, 'text': 'oh'}]}
                """))
        .contains(
            "slot 1 onto /new: 25% of 2.0 KiB, 2 h 5 min left",
            "paused: a rebuild goes first", " ! oh");
  }

  @Test
  void wearIsShownWithItsSourceAndAgeAndWhatIsUnknownIsNotZero() throws IOException {
    assertThat(
            text(
                """
                {'fsi': {'state': 'out_of_reach', 'target_days': 30, 'projected_days': 0.5,
                         'dummy_write_ratio': 0.4, 'slowdown': 1, 'advice': 'do `replace 0 NEW`'},
                 'retention': {'safe_days': 40, 'extended_safe_days': 1e6, 'oldest_data_days': 3,
                               'covered_segments': 2}, 'vertical_parity_pages': 8,
                 'members': [{'slot': 0, 'life_used': 0.5, 'wear_source': 'smart', 'days_left': 800,
                              'wear_age_seconds': 600, 'wear_out': '2030-06-15T12:00:00Z'},
                             {'slot': 1, 'path': '/b', 'wear_problem': 'no smartctl'},
                             {'slot': 2, 'path': '/c', 'wear_problem': 'no smartctl'}]}
                """))
        .contains(
            "30.0 days, OUT OF REACH; the closest wear-outs are 12.0 h apart; dummy writes add 40%",
            "3.0 days old; safe for 40.0 days, or over 100 years with",
            "8 pages of vertical parity; segments: 2 covered",
            "No wear reading of /b, /c: no smartctl")
        .containsPattern("smart, 10 min ago +2.2 years +2030-06-1")
        .doesNotContain(" 0.00%")
        .endsWith("Do `replace 0 NEW --control /c`.");
  }

  @Test
  void aSlowdownIsShownAsARateAndNotAsALatency() throws IOException {
    assertThat(text("{'fsi': {'state': 'slowing', 'target_days': 30, 'slowdown': 4}}"))
        .contains("writes are held to 25.0% of their usual rate");
  }

  @Test
  void onlyTheMostWornMemberIsToBeReplacedFirst() throws IOException {
    String status =
        """
        {'members': [{'slot': 2, 'state': '%s'},
                     {'slot': 0, 'state': 'active', 'life_used': %s},
                     {'slot': 1, 'state': 'active', 'life_used': %s}]}
        """;
    assertThat(commands(status.formatted("active", 0.91, 0.95)))
        .containsExactly("wearaid replace 1 NEW --control /c");
    assertThat(commands(status.formatted("active", 0.89, null))).isEmpty();
    assertThat(commands(status.formatted("missing", 0.91, 0.95)))
        .containsExactly("wearaid replace 2 NEW --control /c");
  }

  @Test
  void aCachesDriveIsReplacedByItsOwnSlotAndAFailedCacheIsRemoved() throws IOException {
    String status =
        """
        {'members': [{'slot': null, 'state': 'spare', 'path': '/spare'}],
         'cache': {'problem': %s, 'members': [{'slot': 'cache1', 'state': 'missing'}]}}
        """;
    assertThat(commands(status.formatted("null")))
        .containsExactly("wearaid replace cache1 NEW --control /c");
    assertThat(commands(status.formatted("'dead'")))
        .containsExactly("wearaid remove-cache --control /c");
  }

  @Test
  void progressInALogIsALineNowAndThen() throws IOException {
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    AtomicLong nanos = new AtomicLong();
    try (var line =
        new ProgressLine("scrub", new PrintStream(log, true, UTF_8), false, nanos::get)) {
      for (int second = 0; second < 40; second++) {
        nanos.set(TimeUnit.SECONDS.toNanos(second));
        line.show(json("{'total_bytes': 100}").put("done_bytes", second));
      }
    }
    assertThat(log.toString(UTF_8)).isEqualTo("scrub: 2% of 100 B\nscrub: 32% of 100 B\n");
  }
}
