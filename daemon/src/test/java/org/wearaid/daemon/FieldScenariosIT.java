package org.wearaid.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.wearaid.block.testing.LoopDevice;
import org.wearaid.block.testing.Run;
import org.wearaid.block.testing.Tmpfs;

/** Mishaps that operators of other RAID software have reported. */
class FieldScenariosIT extends EndToEnd {
  @Test
  void membersInUseAreRefused() throws IOException {
    List<Path> members = create("mirror", blanks("member", 2));
    Served first = start("serve", members.get(0));
    Path image = store(first, MIB);

    // The free half alone would be enough to serve, and so to split the mirror.
    assertError(
        wearaid("serve", "--control=second", "--nbd=unix:nbd", members.reversed()),
        1,
        members.get(0) + " is in use");
    assertError(wearaid("create", "--force", "--level=mirror", members), 1, "in use");
    assertError(wearaid("demo"), 1, "another daemon");
    assertHolds(first, image);
  }

  @Test
  void aFileSystemIsErasedOnlyWithForce() throws IOException {
    List<Path> members = blanks("member", 2);
    Run.of("mkfs.ext4", "-q", members.get(1)).succeeded();
    assertError(wearaid("create", "--level=mirror", members), 1, members.get(1), "ext4", "--force");
    assertError(wearaid("inspect", members.get(0)), 1, "no wearaid label");

    wearaid("create", "--level=mirror", "--force", members).succeeded();
    assertThat(Run.of("wipefs", members.get(1)).succeeded().out()).isEmpty();
  }

  @Test
  void reusedDrivesShowNothingOfTheirOldArray() throws IOException {
    List<Path> members = create("raid5", blanks("member", 3));
    Served old = start("serve", members);
    store(old, 8 * MIB);
    old.close();
    assertError(wearaid("create", "--level=raid5", members), 1, "wearaid array 'volume'");

    wearaid("create", "--level=raid5", "--force", members).succeeded();
    assertHolds(start("serve", members), LoopDevice.sparseFile(folder.resolve("zeroes"), MIB));
  }

  @Test
  void aMemberGivenTwiceOrClonedIsNamedTwice() throws IOException {
    List<Path> members = create("raid5", blanks("member", 3));
    Path link = Files.createSymbolicLink(folder.resolve("link"), members.get(1));
    assertError(wearaid("serve", members, link), 1, members.get(1), link, "same file");
    assertError(wearaid("create", "--force", "--level=raid5", members, link), 1, "same file");

    Path clone = Files.copy(members.get(1), folder.resolve("clone"));
    assertError(wearaid("serve", members, clone), 1, members.get(1), clone);
  }

  @Test
  void aStrangerIsNamedAndNeverWritten() throws IOException {
    List<Path> members = create("raid5", blanks("member", 3));
    Path stranger = create("raid5", blanks("stranger", 3)).getFirst();
    Path before = Files.copy(stranger, folder.resolve("before"));

    Served daemon = start("serve", stranger, members.subList(1, 3), "absent");
    assertHolds(daemon, store(daemon, 8 * MIB));
    JsonNode status = status();
    assertThat(status.path("state").asText()).isEqualTo("degraded");
    assertThat(status.at("/members/0/state").asText()).isEqualTo("missing");
    assertThat(status.path("ignored").toString()).contains(stranger.toString(), "absent");
    assertThat(daemon.log()).contains(stranger.toString(), "absent");
    stop(daemon);
    assertThat(Files.mismatch(stranger, before)).isEqualTo(-1);
  }

  @Test
  void blanksNeverStandInForTooManyLostMembers() throws IOException {
    List<Path> members = create("raid5", blanks("member", 3));
    Served daemon = start("serve", members);
    Path image = store(daemon, 8 * MIB);
    stop(daemon);

    assertError(wearaid("serve", members.get(0), blanks("blank", 2), "absent"), 1, "absent");
    assertHolds(start("serve", members), image);
    assertThat(status().path("state").asText()).isEqualTo("healthy");
  }

  @Test
  void aFullFileSystemFailsWritesButNoMember() throws IOException {
    Tmpfs tmpfs = closeLater(Tmpfs.mount(folder.resolve("small"), 48 * MIB));
    List<Path> members = create("raid5", blanks("small/member", 3));
    Served daemon = start("serve", members);
    qemuIo(daemon, "write -P 5 70M 1M").succeeded();

    Run tooMuch = Run.of("nbdcopy", "--flush", noise("much", 64 * MIB), daemon.uri());
    assertThat(tooMuch.err()).contains("No space left on device");
    qemuIo(daemon, "read -P 5 70M 1M", "--read-only").succeeded();
    assertThat(status().path("members").findValuesAsText("state")).containsOnly("active");

    tmpfs.resize(256 * MIB);
    Path image = store(daemon, status().path("size_bytes").asLong());
    daemon.close();
    assertHolds(start("serve", members), image);
    assertThat(status().path("state").asText()).isEqualTo("healthy");
  }

  @Test
  void membersThatWentReadOnlyCanStillBeRead() throws IOException {
    Tmpfs tmpfs = closeLater(Tmpfs.mount(folder.resolve("frozen"), 128 * MIB));
    List<Path> members = create("mirror", blanks("frozen/member", 2));
    Served daemon = start("serve", members);
    Path image = store(daemon, MIB);
    stop(daemon);
    Run.of("mount", "-o", "remount,ro", tmpfs.folder()).succeeded();

    assertError(wearaid("serve", members), 1, "Read-only file system");
    assertHolds(start("serve", "--read-only", members), image);
  }

  @Test
  void aFinalFlushThatFailsIsReported() throws IOException {
    closeLater(Tmpfs.mount(folder.resolve("small"), 16 * MIB));
    Served daemon = start("serve", create("mirror", blanks("small/member", 2)));
    // It fails once the file system is full, by when writes that have no room were acknowledged.
    assertThat(Run.of("nbdcopy", noise("much", 32 * MIB), daemon.uri()).exitCode()).isNotZero();

    assertError(wearaid("stop"), 1, "not cleanly");
    daemon.assertExit(1);
  }

  private static Run qemuIo(Served daemon, String command, String... flags) throws IOException {
    return Run.of("qemu-io", "-f", "raw", List.of(flags), "--cmd=" + command, daemon.uri());
  }
}
