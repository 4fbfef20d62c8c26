package org.wearaid.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.wearaid.block.testing.LoopDevice;
import org.wearaid.block.testing.Programs;
import org.wearaid.block.testing.Run;
import org.wearaid.erasure.Level;

/** The cache's commands, as an operator gives them. */
class CacheIT extends RepairRig {
  @Test
  void fioVerifiesWhileACacheIsAddedAndRemoved() throws IOException, InterruptedException {
    List<Path> members = array(Level.RAID5, 3);
    List<Path> cache = blanks("cache", 2);
    Served daemon = start("serve", members);
    Path log = folder.resolve("fio.log");
    Process fio =
        inFolder(
                Programs.require("fio"),
                List.of("--name=verify", "--ioengine=nbd", "--uri=" + daemon.uri(), "--thread"),
                List.of("--rw=randwrite", "--bsrange=512-64k", "--iodepth=8", "--size=48M"),
                List.of(
                    "--verify=crc32c", "--verify_backlog=256", "--verify_fatal=1", "--fsync=64"),
                List.of(
                    "--verify_state_save=0",
                    "--serialize_overlap=1",
                    "--rate=16m",
                    "--time_based",
                    "--runtime=300"))
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    closeLater(() -> fio.destroyForcibly().onExit().join());
    Await.until(() -> now().path("user_bytes_written").asLong() > 8 * MIB || !fio.isAlive());

    assertThat(wearaid("add-cache", cache).succeeded().out()).contains("List " + cache.getLast());
    ask("set", request().put("key", "cache-admit").put("value", "lru"));
    Await.until(() -> now().at("/cache/written_back_bytes").asLong() > 8 * MIB || !fio.isAlive());
    assertThat(now().at("/cache/read_hit_bytes").asLong()).isPositive();
    wearaid("remove-cache").succeeded();
    long removedAt = now().path("user_bytes_written").asLong();
    Await.until(
        () -> now().path("user_bytes_written").asLong() > removedAt + 16 * MIB || !fio.isAlive());

    assertThat(fio.isAlive()).as("%s", Files.readString(log)).isTrue();
    fio.destroy();
    fio.waitFor();
    assertThat(Files.readString(log)).contains("err= 0", "READ:");
    assertThat(now().path("cache").isNull()).isTrue();
    assertError(wearaid("inspect", cache.getFirst()), 1, "label");
  }

  @Test
  void dirtyPagesOutliveAKillAndAreGivenUpOnlyByOrder() throws IOException {
    List<Path> members = blanks("member", 4);
    List<Path> cache = blanks("cache", 2);
    List<String> flags = cache.stream().map(path -> "--cache=" + path).toList();
    assertThat(
            wearaid("create", "--level=raid6", "--cache-admit=lru", flags, members)
                .succeeded()
                .out())
        .contains("writes back", "less redundant");
    Served daemon = start("serve", cache, members);
    Path image = store(daemon, 4 * MIB);
    assertThat(wearaid("status").succeeded().out())
        .contains("can lose any one member", "write-back", "less redundant", "cache1  active");
    daemon.close();

    assertError(wearaid("serve", members), 1, "abandon-cache");
    daemon = start("serve", members, cache);
    assertThat(now().at("/cache/dirty_bytes").asLong()).isPositive();
    assertHolds(daemon, image);
    assertThat(wearaid("scrub", "--wait").succeeded().out())
        .contains("in the cache, nothing wrong");
    wearaid("replace", "cache0", blanks("new", 1), "--wait").succeeded();
    daemon.close();

    assertError(wearaid("abandon-cache", members), 2, "--force");
    assertError(
        wearaid("abandon-cache", "--force", members, "typo"), 1, "typo", "nothing was given up");
    wearaid("abandon-cache", "--force", members).succeeded();
    assertThat(json(wearaid("check", "--json", members)).path("cache").isNull()).isTrue();
  }

  @Test
  void aCacheIsNotGivenUpForLackOfHeap() throws IOException {
    List<Path> members = array(Level.STRIPE, 1);
    Path cache = LoopDevice.sparseFile(folder.resolve("cache"), 4096L * MIB);
    Served daemon = start("serve", members);
    ask("set", request().put("key", "cache-mode").put("value", "unsafe-write-back"));
    ObjectNode add = request();
    add.putArray("drives").add(cache.toString());
    ask("add-cache", add);
    daemon.close();

    ProcessBuilder abandon = command("abandon-cache", "--force", members, cache);
    abandon.environment().put("WEARAID_JAVA_OPTIONS", "-Xmx48m");
    Run refusal = Run.of(abandon);

    assertThat(refusal.exitCode()).isOne();
    assertThat(refusal.err()).contains("-Xmx1g");
  }
}
