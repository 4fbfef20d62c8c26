package org.wearaid.nbd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.wearaid.nbd.Wire.MIB;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.block.testing.Programs;
import org.wearaid.block.testing.Run;

class RealClientsTest extends ServerFixture {
  private static final int SMALL_BYTES = 16 * MIB;

  @BeforeEach
  void useSmallDevice() {
    device = new MemoryDevice(SMALL_BYTES);
  }

  @ParameterizedTest
  @ValueSource(strings = {"unix", "tcp"})
  void fioVerifiesMixedSizesAtDepth(String transport) throws Exception {
    serve(transport, Limits.DEFAULT);
    String job =
        "--name=verify --ioengine=nbd --rw=randwrite --bsrange=512-1m --iodepth=16 --loops=3"
            + " --verify=crc32c --verify_state_save=0 --fsync=50 --uri=";
    assertThat(run("fio", (job + uri()).split(" "))).contains("err= 0");
    assertThat(device.calls).contains("flush").anyMatch(call -> call.startsWith("read"));
  }

  @Test
  void nbdinfoListsTheExportAndItsAbilities() throws Exception {
    assertThat(run("nbdinfo", "--list", endpoint().uri("")))
        .contains(
            "newstyle-fixed",
            "export=\"volume\"",
            "export-size: " + SMALL_BYTES,
            "base:allocation",
            "is_read_only: false",
            "can_df: true",
            "can_flush: true",
            "can_fua: true",
            "can_multi_conn: true",
            "can_trim: true",
            "can_zero: true",
            "block_size_minimum: 1",
            "block_size_preferred: 4096",
            "block_size_maximum: 33554432");
  }

  @Test
  void nbdinfoMapsWhatQemuIoWroteTrimmedAndZeroed() throws Exception {
    List<String> arguments = new ArrayList<>(List.of("-f", "raw", "-d", "unmap", uri()));
    for (String command :
        List.of(
            "write -f -P 7 1M 4M",
            "discard 2M 1M",
            "write -z -u 4M 1M",
            "write -P 9 1048577 3",
            "read -P 9 1048577 3",
            "read -P 7 3M 1M",
            "read -P 0 4M 1M")) {
      arguments.addAll(List.of("-c", command));
    }
    assertThat(run("qemu-io", arguments.toArray(String[]::new))).doesNotContain("failed");
    assertThat(run("nbdinfo", "--map", uri()).lines().map(l -> l.strip().replaceAll(" +", " ")))
        .containsExactly(
            "0 1048576 3 hole,zero",
            "1048576 1048576 0 data",
            "2097152 1048576 3 hole,zero",
            "3145728 1048576 0 data",
            "4194304 12582912 3 hole,zero");
  }

  @ParameterizedTest
  @ValueSource(strings = {"unix", "tcp"})
  void qemuImgConvertsAndCompares(String transport) throws Exception {
    serve(transport, Limits.DEFAULT);
    Path image = sparseImage();
    run("qemu-img", "convert", "-n", "-f", "raw", "-O", "raw", image.toString(), uri());
    assertThat(run("qemu-img", "compare", "-f", "raw", "-F", "raw", image.toString(), uri()))
        .contains("identical");
    assertThat(image).hasBinaryContent(device.content(0, SMALL_BYTES));
  }

  @Test
  void nbdcopyGoesBothWaysOnFourConnections() throws Exception {
    Path image = sparseImage();
    Path copy = folder.resolve("copy");
    run("nbdcopy", "--connections=4", "--threads=4", "--flush", image.toString(), uri());
    run("nbdcopy", "--connections=4", "--threads=4", uri(), copy.toString());
    assertThat(Files.mismatch(image, copy)).isEqualTo(-1);
  }

  @Test
  void uriWithAwkwardCharactersReachesTheExport() throws Exception {
    String name = "/my vol?#%&é";
    server = NbdServer.start(new Endpoint.Unix(folder.resolve("a b&c=d?#%")), name, device);
    assertThat(run("nbdinfo", "--size", endpoint().uri(name))).startsWith("" + SMALL_BYTES);
  }

  @Test
  void libnbdConnectsInEveryStyleAndSeesEachError() throws Exception {
    String script =
        """
        for flags in (0, nbd.HANDSHAKE_FLAG_NO_ZEROES, nbd.HANDSHAKE_FLAG_MASK):
            h = nbd.NBD()
            h.set_handshake_flags(flags)
            h.set_strict_mode(0)
            h.connect_uri(%s)
            h.pwrite(b"abc", 4095, nbd.CMD_FLAG_FUA)
            end = h.get_size()
            errors = []
            for call in (lambda: h.pwrite(b"x", end), lambda: h.pread(1, end),
                         lambda: h.trim(1, end), lambda: h.cache(1, 0), lambda: h.flush(0x80),
                         lambda: h.pwrite(bytes(33 << 20), 0)):
                try:
                    call()
                except nbd.Error as e:
                    errors.append(e.errno)
            print(h.get_protocol(), bytes(h.pread(3, 4095)).decode(), *errors)
            h.shutdown()
        """
            .formatted("'" + uri() + "'");
    String errors = " abc ENOSPC EINVAL EINVAL EINVAL EINVAL EINVAL";
    assertThat(run("nbdsh", "-c", script).lines())
        .containsExactly("newstyle" + errors, "newstyle" + errors, "newstyle-fixed" + errors);
  }

  private String uri() throws IOException {
    return endpoint().uri("volume");
  }

  private Path sparseImage() throws IOException {
    byte[] content = Wire.noise(1, SMALL_BYTES);
    Arrays.fill(content, 3 * MIB + 512, 9 * MIB, (byte) 0);
    simpleClient().write(4 * MIB, Wire.noise(2, MIB)); // The copy must zero this.
    return Files.write(folder.resolve("image"), content);
  }

  private String run(String program, String... arguments) throws IOException {
    ProcessBuilder builder = Run.command(Programs.require(program), List.of(arguments));
    // nbdsh runs the first python3 on the PATH, and only the system's has libnbd's binding.
    builder.environment().merge("PATH", "/usr/bin", (rest, first) -> first + ":" + rest);
    return Run.of(builder.directory(folder.toFile())).succeeded().out();
  }
}
