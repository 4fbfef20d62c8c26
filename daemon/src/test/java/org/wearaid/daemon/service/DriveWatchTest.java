package org.wearaid.daemon.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.wearaid.block.linux.Access;
import org.wearaid.block.linux.LinuxDevice;
import org.wearaid.block.testing.LoopDevice;
import org.wearaid.block.testing.Run;
import org.wearaid.daemon.Await;
import org.wearaid.erasure.Level;

class DriveWatchTest extends ArrayRig {
  /** Returns where the member is meanwhile. */
  private Path restartWithout(Path member) throws IOException {
    stop();
    Path away = Files.move(member, folder.resolve("away"));
    serve();
    store();
    look();
    return away;
  }

  @Test
  void aMemberThatWasAbsentIsTakenBackWhenItTurnsUp() throws IOException {
    Path member = serveNew(Level.RAID5, 3).get(1);
    Path away = restartWithout(member);
    assertThat(states()).containsExactly("active", "missing", "active");
    assertThat(status().path("ignored")).hasSize(1);

    Files.move(away, member);
    look();
    assertThat(status().path("ignored")).isEmpty();
    assertWholeWithout(0);
  }

  @Test
  void aStrangerThatTurnsUpIsNeitherHeldNorWritten() throws IOException {
    Path member = serveNew(Level.MIRROR, 2).get(1);
    restartWithout(member);
    Path stranger = create(Level.MIRROR, "stranger", 2).get(1);
    Files.copy(stranger, member);
    look();
    assertThat(states()).containsExactly("active", "missing");
    assertThat(Files.mismatch(member, stranger)).isEqualTo(-1);
    LinuxDevice.open(member, Access.READ_WRITE).close();
  }

  @Test
  void aMemberThatWasFormattedWhileAwayIsLeftAlone() throws IOException {
    Path member = serveNew(Level.MIRROR, 2).get(1);
    Path away = restartWithout(member);
    Run.of("mkfs.ext4", "-q", "-F", "-E", "nodiscard", away, "32M").succeeded();
    Files.copy(away, member);
    look();
    assertThat(status().path("ignored").toString()).contains("ext4", "--force");
    assertThat(Files.mismatch(member, away)).isEqualTo(-1);
  }

  @Test
  void aDriveIsOfferedOnceForEachAppearance() throws IOException {
    Path member = serveNew(Level.MIRROR, 2).get(1);
    Path away = restartWithout(member);
    try (var _ = LinuxDevice.open(away, Access.READ_WRITE)) {
      Files.move(away, member);
      look();
    }
    look();
    assertThat(status().path("ignored").toString()).contains("in use");

    Files.move(member, away);
    look();
    Files.move(away, member);
    look();
    assertWholeWithout(0);
  }

  @Test
  void aDeletedMemberIsFailedButARenamedOneIsNot() throws IOException {
    List<Path> members = serveNew(Level.RAID6, 4);
    Files.move(members.get(0), folder.resolve("renamed"));
    Files.delete(members.get(1));
    look();
    assertThat(states()).containsExactly("active", "failed", "active", "active");
  }

  @Test
  void aDeletedMemberThatTheLevelNeedsServesUntilItIsCopied() throws IOException {
    List<Path> members = serveNew(Level.STRIPE, 2);
    Files.delete(members.get(1));
    look();
    assertThat(states()).containsOnly("active");
    assertThat(status().at("/members/1/deleted").asBoolean()).isTrue();

    requests.replace(onto(member(members.get(1)), blank("new")));
    awaitHealthy();
    assertThat(status().path("members").findValuesAsText("deleted")).containsOnly("false");
  }

  @Test
  void aFailedMemberComesBackThroughANewFileAtItsPath() throws IOException {
    Path member = serveNew(Level.RAID5, 3).get(2);
    Path copy = Files.copy(member, folder.resolve("copy"));
    store();
    Files.move(copy, member, StandardCopyOption.REPLACE_EXISTING);
    watch.step();
    assertThat(states()).containsExactly("active", "active", "failed");
    store();
    look();
    assertWholeWithout(0);
  }

  @Test
  void aDriveWhoseNodeGoesIsFailedAndComesBackWithIt() throws IOException {
    List<Path> files = create(Level.MIRROR, "m", 2);
    try (LoopDevice loop = LoopDevice.over(files.get(1), 512)) {
      Path node = folder.resolve("node");
      Run.of("cp", "-a", loop.path(), node).succeeded();
      listed.addAll(List.of(files.get(0), node));
      serve();
      assumeTrue(states().equals(List.of("active", "active")), "the folder allows no device nodes");
      Files.move(node, folder.resolve("old"));
      Run.of("cp", "-a", loop.path(), folder.resolve("next")).succeeded();
      Files.delete(folder.resolve("old"));
      look();
      assertThat(states()).containsExactly("active", "failed");
      store();

      Files.move(folder.resolve("next"), node);
      look();
      assertWholeWithout(0);
      stop();
    }
  }

  @Test
  void aReplacedMemberIsClosedAndNotTakenAgain() throws IOException {
    Path old = serveNew(Level.MIRROR, 2).get(0);
    requests.replace(onto(slot(0), blank("new")));
    Await.until(
        () -> {
          look();
          return isFree(old);
        });
    look();
    assertThat(states()).containsExactly("active", "active");
    assertWholeWithout(1);
  }

  private static boolean isFree(Path path) {
    try (var _ = LinuxDevice.open(path, Access.READ_WRITE)) {
      return true;
    } catch (IOException _) {
      return false;
    }
  }
}
