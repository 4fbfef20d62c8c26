package org.wearaid.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.wearaid.block.testing.Run;
import org.wearaid.erasure.Level;

/** The commands that check and mend an array, as an operator types them. */
class RepairCommandsIT extends RepairRig {
  /** Some rows of the first segment of a 64 MiB member, below its first record. */
  private static final int DATA_OFFSET = 512 * 1024 + 4 * 4096;

  @Test
  void statusNamesTheCommandThatMendsAFailedMember() throws IOException {
    List<Path> members = blanks("member", 3);
    wearaid("create", "--level=raid5", "--scrub-interval=off", members).succeeded();
    Served daemon = start("serve", "--control=c", members);
    Path image = store(daemon, 2 * MIB);
    assertThat(wearaid("set", "--control=c", "member-timeout", "120s").succeeded().out())
        .contains("2m");
    assertError(wearaid("set", "--control=c", "cache-admit", "lru:1"), 2, "no threshold");

    String command = "wearaid replace 1 NEW --control " + folder.resolve("c");
    assertThat(wearaid("fail", "--control=c", "member1").succeeded().out())
        .contains("degraded; cannot lose another member", command);
    Path fresh = blanks("new", 1).getFirst();
    assertThat(wearaid("replace", "--control=c", "--wait", 1, "new0").succeeded().out())
        .contains("List " + fresh, "healthy; can lose any one member");
    blanks("spare", 1);
    assertThat(wearaid("add-spare", "--control=c", "spare0").succeeded().out()).contains("List");
    assertThat(wearaid("inspect", "--json", "spare0").out())
        .contains("\"role\":\"spare\",\"slot\":null");

    daemon.close();
    assertHolds(start("serve", fresh, members.get(2), "spare0"), image);
    Await.until(() -> now().path("state").asText().equals("healthy"));
    assertThat(now().path("settings").toString())
        .contains("\"scrub-interval\":\"off\"", "\"member-timeout\":\"2m\"");
  }

  @Test
  void checkFindsWhatAScrubThenRepairsOrReportsAsLost() throws IOException {
    List<Path> members = array(Level.MIRROR, 2);
    Served daemon = start("serve", members);
    store(daemon, 2 * MIB);
    ask("stop", request());
    overwrite(members.get(0), DATA_OFFSET, 3 * 4096);
    overwrite(members.get(1), DATA_OFFSET, 4096);
    Path before = Files.copy(members.get(0), folder.resolve("before"));

    Run check = wearaid("check", "--json", members);
    assertThat(check.exitCode()).isOne();
    JsonNode report = new ObjectMapper().readTree(check.out());
    assertThat(report.path("lost_pages").asInt()).as("%s", check).isOne();
    assertThat(report.at("/members/0/wrong_pages").asInt()).isGreaterThanOrEqualTo(2);
    assertThat(Files.mismatch(members.get(0), before)).isEqualTo(-1);

    start("serve", members);
    assertError(wearaid("scrub", "--wait"), 1, "1 page lost", "wearaid status");
    JsonNode status = status();
    assertThat(status.path("lost_ranges")).isEqualTo(report.path("lost_ranges"));
    Run.of("sh", "-c", status.at("/advice/0/command").asText()).succeeded();
    assertThat(wearaid("scrub", "--wait").succeeded().out()).contains("nothing wrong");
    ask("stop", request());
    assertThat(wearaid("check", members).succeeded().out()).contains("nothing is wrong");
  }

  @Test
  void aMemberThatReturnsWhileServingCatchesUpByItself() throws IOException {
    List<Path> members = array(Level.RAID5, 3);
    Path away = Files.move(members.get(1), folder.resolve("away"));
    Served daemon = start("serve", members);
    Path image = store(daemon, 2 * MIB);
    assertThat(now().path("state").asText()).isEqualTo("degraded");

    Files.move(away, members.get(1));
    Await.until(() -> now().path("state").asText().equals("healthy"));
    Files.delete(members.get(0));
    Await.until(() -> now().at("/members/0/state").asText().equals("failed"));
    assertHolds(daemon, image);
  }

  @Test
  void stopDoesNotEndADeletedMemberThatTheArrayNeeds() throws IOException {
    List<Path> members = array(Level.STRIPE, 1);
    Served daemon = start("serve", members);
    Files.delete(members.getFirst());
    Await.until(() -> now().at("/members/0/deleted").asBoolean());

    assertError(wearaid("stop"), 1, "was deleted", "--force");
    wearaid("stop", "--force").succeeded();
    daemon.assertExit(0);
    assertThat(daemon.log()).contains("Stopping, although " + members.getFirst());
  }
}
