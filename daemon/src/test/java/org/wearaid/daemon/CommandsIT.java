package org.wearaid.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.block.testing.Programs;
import org.wearaid.block.testing.Run;

/** What each command prints, and how it ends. */
class CommandsIT extends EndToEnd {
  @Test
  void theDemoServesPrintsLinesThatWorkAndCleansUp() throws IOException {
    Programs.require("fio");
    Programs.require("qemu-img");
    Served demo = start("demo");
    List<String> toPaste = demo.lines().stream().filter(line -> line.startsWith("  ")).toList();
    assertThat(toPaste).hasSize(3);
    for (String line : toPaste) {
      Run.of(inFolder("sh", "-c", line)).succeeded();
    }
    JsonNode status = status();
    assertThat(status.path("kernel").asText()).startsWith("vector");
    assertThat(status.path("level").asText()).isEqualTo("raid6");
    assertThat(status.path("members")).hasSize(6).allMatch(m -> m.path("life_used").asDouble() > 0);
    Path scratch = Path.of(status.at("/members/0/path").asText()).getParent();
    assertThat(scratch).hasParent(folder);

    demo.signal("INT");
    demo.assertExit(0);
    assertThat(demo.log()).doesNotContainIgnoringCase("warn");
    assertThat(scratch).doesNotExist();
    assertThat(folder.resolve("wearaid")).isEmptyDirectory();
  }

  @Test
  void aDemoInAFolderIsServedAgain() throws IOException {
    assertError(wearaid("demo", "--dir", "kept", "--member-size", "1m"), 1, "member0");
    assertThat(folder.resolve("kept")).isEmptyDirectory();

    Served demo = start("demo", "--dir", "kept", "--member-size", "64m");
    Path image = store(demo, MIB);
    stop(demo);
    assertHolds(start("demo", "--dir", "kept"), image);
  }

  @Test
  void statusAndInspectDescribeTheArray() throws IOException {
    List<Path> members = blanks("member", 3);
    wearaid("create", "--level=RAID5", "--name=tank", "--reserve=25%", members).succeeded();
    Served daemon = start("serve", "--nbd=127.0.0.1:0", "member2", "member1", "member0");
    assertThat(daemon.uri()).startsWith("nbd://127.0.0.1:").endsWith("/tank");
    store(daemon, MIB);

    JsonNode status = status();
    assertThat(status.toString())
        .contains(
            "\"name\":\"tank\"",
            "\"level\":\"raid5\"",
            "\"state\":\"healthy\"",
            "\"failures_tolerated\":1",
            "\"live_bytes\":1048576",
            "\"user_bytes_written\":1048576",
            "\"lost_pages\":0",
            "\"vertical_parity_pages\":0",
            "\"settings\":{\"scrub-interval\":\"30d\"",
            "\"reserve\":0.25");
    String unnamed = daemon.uri().replace("/tank", "");
    assertThat(Run.of("nbdinfo", "--size", unnamed).out())
        .isEqualTo(status.get("size_bytes") + "\n");
    JsonNode member = status.at("/members/2");
    assertThat(member.path("bytes_written").asLong()).isPositive();
    assertThat(member.toString())
        .contains(
            "\"slot\":2",
            "\"path\":\"" + members.get(2) + "\"",
            "\"state\":\"active\"",
            "\"dummy_bytes_written\":0",
            "\"repaired_pages\":0",
            "\"life_used\":null");
    assertThat(wearaid("status").succeeded().out())
        .startsWith("tank: raid5, healthy; can lose any one member")
        .contains("1.0 MiB live", members.get(1).toString());
    Run watch = Run.of(inFolder("sh", "-c", "\"$@\" | head -2", "sh", watchCommand()));
    assertThat(watch.succeeded().out().lines()).hasSize(2).allMatch(line -> line.startsWith("{"));

    JsonNode label = json(wearaid("inspect", "--json", members.get(1)));
    assertThat(label.path("slot").asInt()).isOne();
    assertThat(label.path("array_id")).isEqualTo(status.path("id"));
    assertThat(label.path("clean").asBoolean(true)).isFalse();
    assertThat(wearaid("inspect", members.get(1)).succeeded().out()).contains("tank", "25%");
  }

  private List<String> watchCommand() {
    return command("status", "--watch", "--json").command();
  }

  @ParameterizedTest
  @ValueSource(strings = {"TERM", "INT", "stop"})
  void aCleanStopKeepsUnflushedWrites(String how) throws IOException {
    List<Path> members = create("mirror", blanks("größe ", 2));
    Served daemon = start("serve", "--nbd=unix:nbd", "--control=control", members);
    assertThat(Files.getPosixFilePermissions(folder.resolve("control")))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    Path image = noise("image", MIB);
    Run.of("nbdcopy", image, daemon.uri()).succeeded();
    if (how.equals("stop")) {
      wearaid("stop", "--control=control").succeeded();
      Run.of("flock", "--nonblock", members.getLast(), "true").succeeded();
    } else {
      daemon.signal(how);
    }
    daemon.assertExit(0);
    assertThat(Stream.of("nbd", "control").map(folder::resolve)).noneMatch(Files::exists);
    assertThat(json(wearaid("inspect", "--json", members.get(0))).path("clean").asBoolean())
        .isTrue();
    assertHolds(start("serve", members), image);
  }

  @ParameterizedTest
  @ValueSource(strings = {"--read-only", "--salvage"})
  void aReadOnlyDaemonLeavesTheMembersAsTheyWere(String flag) throws IOException {
    List<Path> members = create("mirror", blanks("member", 2));
    Served daemon = start("serve", members);
    Path image = store(daemon, MIB);
    stop(daemon);
    Path before = Files.copy(members.get(0), folder.resolve("before"));

    daemon = start("serve", flag, members);
    Run.of("nbdinfo", "--is", "read-only", daemon.uri()).succeeded();
    assertHolds(daemon, image);
    stop(daemon);
    assertThat(Files.mismatch(members.get(0), before)).isEqualTo(-1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          2; subcommand;        ''
          2; frobnicate;        frobnicate
          2; --level;           create m0 m1
          2; raid7;             create --level raid7 m0 m1
          2; members;           create --level raid6 m0 m1
          2; name;              create --level mirror --name a/b m0 m1
          2; 20%;               create --level mirror --reserve 20 m0 m1
          2; reserve;           create --level mirror --reserve 100% m0 m1
          2; MEMBER;            serve
          2; unix:PATH;         serve --nbd nonsense m0
          1; absent;            create --level mirror m0 absent
          1; absent;            serve absent
          1; m0;                serve m0 m1
          1; not a socket;      serve --control m0 m1
          1; no wearaid label;  inspect --json m0
          1; neither;           inspect .
          1; no daemon;         status --json
          1; no daemon;         stop
          """)
  void anErrorIsOneLineWithItsExitCode(int exitCode, String cause, String line) throws IOException {
    blanks("m", 2);
    assertError(wearaid(line.isEmpty() ? List.of() : List.of(line.split(" "))), exitCode, cause);
  }

  @Test
  void aRuntimeFolderThatOthersCanEnterIsRefused() throws IOException {
    Files.setPosixFilePermissions(
        Files.createDirectory(folder.resolve("wearaid")),
        PosixFilePermissions.fromString("rwxrwxrwx"));
    assertError(wearaid("demo"), 1, "0700");
  }
}
