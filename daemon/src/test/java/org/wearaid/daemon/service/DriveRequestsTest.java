package org.wearaid.daemon.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.wearaid.array.CreateOptions;
import org.wearaid.block.testing.LoopDevice;
import org.wearaid.block.testing.Run;
import org.wearaid.daemon.Await;
import org.wearaid.daemon.member.Creation;
import org.wearaid.emu.EmulatedSsd;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Preset;
import org.wearaid.erasure.Level;

class DriveRequestsTest extends ArrayRig {
  @Test
  void aSlightlySmallerDriveReplacesAMemberNamedThroughALink() throws IOException {
    Path link = Files.createSymbolicLink(folder.resolve("link"), serveNew(Level.RAID5, 3).get(1));
    long sizeBytes = volume.sizeBytes();
    Path smaller = LoopDevice.sparseFile(folder.resolve("smaller"), 62 * MIB);
    JsonNode taken = requests.replace(onto(member(link), smaller));
    assertThat(taken.path("slot").asInt()).isOne();
    assertThat(taken.path("listed").asBoolean(true)).isFalse();
    awaitHealthy();

    stop();
    listed.set(1, smaller);
    serve();
    assertThat(volume.sizeBytes()).isEqualTo(sizeBytes);
    assertWholeWithout(2);
  }

  @Test
  void sectorSizesMayBeMixedByReplacing() throws IOException {
    serveNew(Level.RAID5, 3);
    long sizeBytes = volume.sizeBytes();
    try (LoopDevice large = LoopDevice.over(blank("large"), 4096);
        LoopDevice small = LoopDevice.over(blank("small"), 512)) {
      requests.replace(onto(slot(0), large.path()));
      requests.replace(onto(slot(1), small.path()));
      awaitHealthy();
      store();
      stop();
      listed.set(0, large.path());
      listed.set(1, small.path());
      serve();
      assertThat(volume.sizeBytes()).isEqualTo(sizeBytes);
      assertThat(volume.alignmentBytes()).isOne();
      assertWholeWithout(2);
      stop();
    }
  }

  @Test
  void ofASplitMirrorTheOperatorKeepsOneHalfAndOverwritesTheOther() throws IOException {
    List<Path> halves = serveNew(Level.MIRROR, 2);
    for (Path alone : halves.reversed()) {
      stop();
      listed.clear();
      listed.add(alone);
      serve();
      store();
    }
    assertRefused(halves.get(1), false, "written apart", "--force");

    requests.replace(onto(slot(1), halves.get(1)).put("force", true));
    assertWholeWithout(0);
  }

  @Test
  void aRefusedDriveIsLeftAsItWas() throws IOException {
    List<Path> members = serveNew(Level.MIRROR, 2);
    Path formatted = blank("formatted");
    Run.of("mkfs.ext4", "-q", formatted).succeeded();
    assertRefused(formatted, false, "ext4", "--force");
    assertRefused(create(Level.MIRROR, "other", 2).get(0), false, "other", "--force");
    assertRefused(Files.copy(members.get(1), folder.resolve("clone")), false, "copy", "--force");
    Path tiny = LoopDevice.sparseFile(folder.resolve("tiny"), 32 * MIB);
    Run.of("mkfs.ext4", "-q", tiny).succeeded();
    assertRefused(tiny, true, "larger");
    assertRefused(members.get(1), true, "in use in slot 1");
    assertThat(states()).containsExactly("active", "active");

    requests.replace(onto(slot(0), formatted).put("force", true));
    assertWholeWithout(1);
    assertThat(Run.of("wipefs", formatted).succeeded().out()).isEmpty();
  }

  private void assertRefused(Path path, boolean force, String... words) throws IOException {
    byte[] before = Files.readAllBytes(path);
    assertThatIOException()
        .isThrownBy(() -> requests.replace(onto(slot(0), path).put("force", force)))
        .withMessageContainingAll(words);
    assertThatIOException()
        .isThrownBy(() -> requests.addSpare(drive(path).put("force", force)))
        .withMessageContainingAll(words);
    assertThat(Arrays.mismatch(Files.readAllBytes(path), before)).isEqualTo(-1);
  }

  @Test
  void aFailedMemberStaysOutUntilItIsTakenBack() throws IOException {
    List<Path> members = serveNew(Level.RAID5, 3);
    requests.fail(member(members.get(1)));
    store();
    assertThatIOException()
        .isThrownBy(() -> requests.fail(slot(0)))
        .withMessageContaining("replace");
    assertThatIOException()
        .isThrownBy(() -> requests.addSpare(drive(members.get(1))))
        .withMessageContaining("failed member of slot 1");
    stop();
    serve();
    look();
    assertThat(states()).containsExactly("active", "failed", "active");

    // One label copy less must not make its own data look like someone else's.
    byte[] noise = new byte[4096];
    new SplittableRandom(1).nextBytes(noise);
    Files.write(members.get(1), noise, StandardOpenOption.WRITE);
    assertThat(requests.replace(onto(slot(1), members.get(1))).path("listed").asBoolean()).isTrue();
    assertWholeWithout(0);
  }

  @Test
  void aMissingMemberIsNamedByItsListedPath() throws IOException {
    Path member = serveNew(Level.RAID5, 3).get(2);
    stop();
    Files.delete(member);
    serve();
    Path ssd = folder.resolve("ssd");
    EmulatedSsd.create(ssd, DriveSpec.builder(64 * MIB, Preset.MLC).build());
    assertThatIOException()
        .isThrownBy(() -> requests.replace(onto(member(folder.resolve("typo")), ssd)))
        .withMessageContaining("not a drive of this array");
    assertThatIOException()
        .isThrownBy(() -> requests.replace(onto(slot(3), ssd)))
        .withMessageContaining("from 0 to 2");

    requests.replace(onto(member(member), ssd));
    assertWholeWithout(0);
    assertThat(status().at("/members/2/life_used").isNumber()).isTrue();
  }

  @Test
  void aSpareIsReleasedByItsPathAndOtherwiseTakesALostSlot() throws IOException {
    serveNew(Level.RAID5, 3);
    Path spare = blank("spare");
    requests.addSpare(drive(spare));
    assertThat(status().at("/members/3/slot").isNull()).isTrue();
    assertThat(requests.fail(member(spare)).path("released").asBoolean()).isTrue();
    assertThat(states()).hasSize(3);

    requests.addSpare(drive(spare));
    stop();
    assertThatIOException()
        .isThrownBy(
            () -> Creation.create(new CreateOptions("x", Level.STRIPE, 0.2), List.of(spare), false))
        .withMessageContaining("a spare of");
    listed.add(spare);
    serve();
    requests.fail(slot(0));
    Await.until(() -> states().equals(List.of("active", "active", "active")));
    assertWholeWithout(1);
  }

  @Test
  void aSpareCanReplaceAWorkingMember() throws IOException {
    serveNew(Level.MIRROR, 2);
    Path spare = blank("spare");
    requests.addSpare(drive(spare));
    requests.replace(onto(slot(1), folder.resolve("./spare")));
    assertWholeWithout(0);
    assertThat(status().at("/members/1/path").asText()).isEqualTo(spare.toString());
  }

  @Test
  void failingASlotAgainDoesNotCallItsRebuildOff() throws IOException {
    serveNew(Level.RAID5, 3);
    Path spare = blank("spare");
    CompletableFuture<Boolean> answers = new CompletableFuture<>();
    requests.fail(slot(1));
    drives.offer(
        spare, drive -> volume.replace(1, delaying(drive, "discard", () -> answers), false));

    try {
      assertThatIOException()
          .isThrownBy(() -> requests.fail(slot(1)))
          .withMessageContainingAll("already", "wearaid fail " + spare);
    } finally {
      answers.complete(true);
    }
    assertWholeWithout(0);
  }
}
