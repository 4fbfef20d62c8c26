package org.wearaid.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertAll;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.wearaid.block.testing.Run;

/**
 * What a release printed for programs is still printed. An array is led through the states that
 * show every JSON key and metric, and each is waited for, so that every run sees the same.
 */
class ReleasedOutputIT extends EndToEnd {
  private static final int PAGE = 4096;
  private static final Pattern TYPE = Pattern.compile("(?m)^# TYPE (\\S+) (\\S+)$");
  private static final Pattern SERIES = Pattern.compile("(?m)^(\\w+)\\{(.*)} ");
  private static final Pattern LABEL = Pattern.compile("(\\w+)=\"((?:[^\"\\\\]|\\\\.)*)\"");

  /** Labels whose values are fixed words, which queries name. */
  private static final Set<String> WORDED =
      Set.of("action", "cause", "operation", "policy", "result", "source", "state", "tier");

  private final JsonShapes json = new JsonShapes();
  private final Listing metrics = new Listing();

  @Test
  void arraysAndDrivesKeepTheirKeysAndMetrics() throws IOException {
    makeArray();
    Served daemon = serve();
    showWorking(daemon);
    showRunningModels();
    run("stop @control");
    daemon.assertExit(0);
    note("check", "@m0 @m1 @m2 @c0 @c1");
    note("inspect", "@m0");
    note("inspect", "@c0");

    daemon = serve("--real-latency");
    showRepairs();
    daemon.close();

    showStoppedDrives();
    showLosses();

    assertAll(
        () -> json.listing().assertKeeps("json-arrays.txt"),
        () -> metrics.assertKeeps("metrics.txt"));
  }

  /** Members that are slow to read, once their latency is real, make repairs last. */
  private void makeArray() throws IOException {
    for (String drive : List.of("m0", "m1", "m2", "c0", "c1", "new", "newc")) {
      run("emu create --size=64M --seed=1 --pe-cycles=3000 --read-us=10000 @" + drive);
      run("emu age --pe-cycles=300 @control @" + drive);
    }
    run("create --level=raid5 --fsi=30d --cache-admit=lru @m0 @m1 @m2");
    Files.writeString(
        folder.resolve("array.toml"),
        """
        members = ["m?", "c?", "absent"]
        nbd = "unix:nbd"
        control = "control"
        metrics = "127.0.0.1:0"
        member-timeout = "off"
        """);
  }

  private Served serve(Object... flags) throws IOException {
    return start("serve", "--config=array.toml", List.of(flags));
  }

  private void showWorking(Served daemon) throws IOException {
    Path image = store(daemon, 24 * MIB);
    run("add-cache @c0 @c1 @control");
    Run.of("nbdcopy", "--flush", image, daemon.uri()).succeeded();
    run("scrub --wait @control");
    awaitStatus("/last_scrub", "/cache/last_scrub", "/cache/latency_ms", "/retention/safe_days");
    // The pace of wear is known only of members that have been written for a while.
    Await.until(
        () -> {
          Run.of("nbdcopy", "--flush", image, daemon.uri()).succeeded();
          return shows(
              "/members/0/wear_out",
              "/cache/members/0/wear_out",
              "/cache/members/0/wear_out_turn",
              "/members/0/wear_out_turn",
              "/fsi/projected_days");
        });
    awaitMetrics(
        "wearaid_scrub_last_repaired_pages",
        "wearaid_fsi_projected_seconds",
        "wearaid_member_time_left_seconds",
        "tier=\"cache\"",
        "tier=\"storage\"");
    note("emu info", "--count-unreadable @control @m0");
  }

  private void showRunningModels() throws IOException {
    note("plan --running", "@control");
    note("model data-loss --running", "--missions=10 @control");
  }

  private void showRepairs() throws IOException {
    run("scrub @control");
    awaitStatus("/scrub/seconds_left", "/cache/scrub/seconds_left");
    awaitMetrics("wearaid_scrub_time_left_seconds");
    run("replace 0 @new @control");
    run("replace cache0 @newc @control");
    awaitStatus(
        "/rebuilds/0/seconds_left",
        "/cache/rebuilds/0/seconds_left",
        "/scrub/paused",
        "/cache/scrub/paused");
    awaitMetrics("wearaid_rebuild_time_left_seconds");
  }

  private void showStoppedDrives() throws IOException {
    note("inspect", "@new");
    note("emu info", "--count-unreadable @control @m0");
    note("emu inject", "--bad-page=0 --bad-block=0 --bad-chip=1 @control @m0");
  }

  /** Plain files, no cache, a member missing, and then a page spoiled. */
  private void showLosses() throws IOException {
    List<Path> members = blanks("plain", 3);
    run("create --level=raid5 @plain0 @plain1 @plain2");
    Files.delete(members.getLast());
    Served daemon = start("serve", "--control=control", "--metrics=127.0.0.1:0", members);
    Path image = store(daemon, 8 * MIB);
    awaitStatus("/advice/0/command", "/ignored/0");
    spoilPageOf(image, members.getFirst());
    run("scrub @control");
    awaitStatus("/lost_ranges/0", "/last_scrub");
    awaitMetrics("wearaid_volume_lost_pages");
    run("stop @control");
    daemon.assertExit(0);
    note("check", "@plain0 @plain1 @plain2");
  }

  /** Finds it by its content, so that the layout is free to change. */
  private static void spoilPageOf(Path image, Path member) throws IOException {
    byte[] written = Files.readAllBytes(image);
    Set<ByteBuffer> pages = new HashSet<>();
    for (int offset = 0; offset < written.length; offset += PAGE) {
      pages.add(ByteBuffer.wrap(written, offset, PAGE));
    }
    try (RandomAccessFile file = new RandomAccessFile(member.toFile(), "rw")) {
      byte[] page = new byte[PAGE];
      do {
        file.readFully(page);
      } while (!pages.contains(ByteBuffer.wrap(page)));
      file.seek(file.getFilePointer() - PAGE);
      file.write(new byte[PAGE]);
    }
  }

  @Test
  void modelsAndSimulationsKeepTheirKeys() throws IOException {
    StringBuilder trace = new StringBuilder();
    for (int i = 0; i < 20_000; i++) {
      String kind = i % 3 == 0 ? "Read" : "Write";
      trace.append("%d,host,0,%s,%d,4096,1\n".formatted(100_001L * i, kind, i * i % 997 * 4096));
    }
    Files.writeString(folder.resolve("trace"), trace);
    Files.writeString(
        folder.resolve("report"),
        """
        {"json_format_version": [1, 0], "smartctl": {"version": [7, 3], "exit_status": 0},
         "model_name": "Drive",
         "nvme_smart_health_information_log": {"percentage_used": 3, "data_units_written": 5}}
        """);

    note("smart", "@report");
    note("plan", "--members=3 --member-size=1T --write-rate=200G/d --data=100G");
    note("plan", "--members=4 --member-size=1T --trace @trace");
    note("model safe-period", "--pe=3000");
    note("model write-amp", "--hot-data=20% --hot-writes=80% --members=4");
    note("model tier", "--workload=I");
    note("model mttdl", "--members=4 --scrub-interval=30d");
    note("model data-loss", "--missions=50 --sweep --trace @trace");
    note("model data-loss", "--missions=50 --data=100G");
    note("simulate tier", "--compare --trace @trace");
    note(
        "simulate array",
        "--level=mirror --members=2 --member-size=16M --pe-cycles=10 --fsi=30d --trace @trace");
    note("simulate retention", "--size=64M");
    note("simulate tecc", "--seed=1");
    json.listing().assertKeeps("json-models.txt");
  }

  /** {@code @NAME} is a file in the folder, and {@code @control} the flag for the socket there. */
  private List<String> words(String line) {
    return Stream.of(line.split(" ", -1))
        .map(word -> word.equals("@control") ? "--control=@control" : word)
        .map(word -> word.replace("@", folder + "/"))
        .toList();
  }

  private void run(String line) {
    InProcess.run(words(line)).succeeded();
  }

  /** Takes the output whatever the exit code, which for {@code check} tells of the array. */
  private JsonNode ask(String line) throws IOException {
    Run run = InProcess.run(words(line), "--json");
    assertThat(run.out()).as("%s", run).startsWith("{");
    return new ObjectMapper().readTree(run.out());
  }

  private void note(String command, String arguments) throws IOException {
    json.add(command, ask(command + " " + arguments));
  }

  /** Notes the status if it has a value at each of these. */
  private boolean shows(String... pointers) throws IOException {
    JsonNode status = ask("status @control");
    boolean shown =
        Stream.of(pointers).map(status::at).noneMatch(at -> at.isMissingNode() || at.isNull());
    if (shown) {
      json.add("status", status);
    }
    return shown;
  }

  private void awaitStatus(String... pointers) throws IOException {
    try {
      Await.until(() -> shows(pointers));
    } catch (AssertionError e) {
      throw new AssertionError(List.of(pointers) + " in " + ask("status @control"), e);
    }
  }

  private void awaitMetrics(String... texts) throws IOException {
    String url = ask("status @control").path("metrics_url").asText();
    try {
      Await.until(
          () -> {
            String scrape = Prometheus.get(url);
            noteMetrics(scrape);
            return Stream.of(texts).allMatch(scrape::contains);
          });
    } catch (AssertionError e) {
      assertThat(Prometheus.get(url)).contains(texts);
      throw e;
    }
  }

  private void noteMetrics(String scrape) {
    TYPE.matcher(scrape).results().forEach(t -> metrics.add(t.group(1), List.of(t.group(2))));
    for (Matcher series = SERIES.matcher(scrape); series.find(); ) {
      metrics.add(
          series.group(1),
          LABEL
              .matcher(series.group(2))
              .results()
              .map(l -> l.group(1) + "=" + (WORDED.contains(l.group(1)) ? l.group(2) : "*"))
              .toList());
    }
  }
}
