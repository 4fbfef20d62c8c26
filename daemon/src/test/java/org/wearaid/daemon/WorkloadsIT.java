package org.wearaid.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.wearaid.block.testing.LoopDevice;
import org.wearaid.block.testing.Programs;
import org.wearaid.block.testing.Run;

class WorkloadsIT extends EndToEnd {
  private static final Path SCRIPT = CHECKOUT.resolve("scripts/workloads");

  @Test
  void wrongUsageIsNamed() throws IOException {
    assertError(workloads(), 2, "name a folder");
    assertError(workloads(noise("file", 1)), 2, "no folder");
    assertError(workloads(".", "webproxy"), 2, "unknown workload 'webproxy'");
    assertError(workloads(".", "--size", "1M"), 2, "at least 32M");
    assertError(workloads(".", "--time"), 2, "--time needs");
  }

  @Test
  void withoutFilebenchItSaysSo() throws IOException {
    Path programs = Files.createDirectory(folder.resolve("bin"));
    for (String name : List.of("bash", "dirname", "readlink", "realpath")) {
      Files.createSymbolicLink(programs.resolve(name), Path.of(Programs.require(name)));
    }
    String path = "PATH=" + programs;
    assertError(Run.of(inFolder(path, SCRIPT, ".", "varmail")), 1, "filebench is not on the PATH");
    assertThat(Run.of(inFolder(path, SCRIPT, ".")).err()).contains("leaving out webserver");
  }

  @Test
  void itCountsTheWearOfAVolumeAndSparesAllElse() throws IOException {
    assumeTrue(Files.isWritable(Path.of("/dev/fuse")), "attaching needs root");
    Stream.of("fio", "jq").forEach(Programs::require);
    Path image = LoopDevice.sparseFile(folder.resolve("stranger"), 64 * MIB);
    Path stranger = closeLater(LoopDevice.over(image, 512)).path();
    wearaid("emu", "create", "--size=128M", "ssd").succeeded();
    Path plain = LoopDevice.sparseFile(folder.resolve("plain"), 128 * MIB);
    Served daemon = start("serve", create("mirror", List.of(Path.of("ssd"), plain)));
    closeLater(() -> stop(daemon));
    String device = wearaid("attach").succeeded().out().strip();
    closeLater(() -> wearaid("detach").succeeded());
    Path mount = Files.createDirectory(folder.resolve("mount point"));
    Run.of("mkfs.ext4", "-q", "-E", "lazy_itable_init=0", device).succeeded();
    Run.of("mount", device, mount).succeeded();
    closeLater(() -> Run.of("umount", mount).succeeded());
    Path own = Files.writeString(mount.resolve("data"), "mine");

    assertError(workloads(device, "seq-write"), 2, "add --overwrite");
    assertError(workloads("--overwrite", device, "seq-write"), 1, "is mounted");
    assertError(workloads("--overwrite", stranger, "seq-write"), 1, "not this daemon's volume");

    JsonNode result =
        json(workloads("--json", "--time=1", "--size=32M", mount, "seq-write")).at("/workloads/0");
    long userBytes = result.get("user_bytes_written").asLong();
    assertThat(result.get("bytes_per_second").asLong()).isPositive();
    assertThat(userBytes).isGreaterThanOrEqualTo(4 * MIB);
    assertThat(result.get("member_bytes_written").asLong()).isGreaterThan(userBytes * 3 / 2);
    assertThat(result.get("flash_bytes_written").isNull()).as("one member is no SSD").isTrue();
    assertThat(own).hasContent("mine");
    assertThat(mount.toFile().list()).containsExactlyInAnyOrder("data", "lost+found");
  }

  private Run workloads(Object... arguments) throws IOException {
    return Run.of(inFolder(SCRIPT, List.of(arguments)));
  }
}
