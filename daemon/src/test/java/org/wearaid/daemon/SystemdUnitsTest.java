package org.wearaid.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.wearaid.daemon.EndToEnd.CHECKOUT;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wearaid.block.testing.Programs;
import org.wearaid.block.testing.Run;

/** Has systemd judge the units, and the manual's fstab entry, in a root folder of its own. */
class SystemdUnitsTest {
  private static final String GENERATOR = "/lib/systemd/system-generators/systemd-fstab-generator";

  @TempDir Path root;
  private Path units;

  @BeforeEach
  void install() throws IOException {
    String _ = Programs.require("systemd-analyze");
    Path library = Files.createDirectories(root.resolve("usr/lib/systemd"));
    Run.of("cp", "-r", "/lib/systemd/system", library).succeeded();
    units = Files.createDirectories(root.resolve("etc/systemd/system"));
    copy(units, "systemd/wearaid@.service", "systemd/wearaid-attach@.service");
    Path programs = Files.createDirectories(root.resolve("usr/bin"));
    copy(programs, "packaging/wearaid", "systemd/wearaid-device");

    List<String> entries =
        Files.readAllLines(CHECKOUT.resolve("docs/installing.md")).stream()
            .filter(line -> line.startsWith("/dev/wearaid/tank "))
            .toList();
    Path fstab = Files.write(root.resolve("etc/fstab"), entries);
    Run.of("env", "SYSTEMD_FSTAB=" + fstab, "SYSTEMD_PROC_CMDLINE=", GENERATOR, units, units, units)
        .succeeded();
  }

  @Test
  void theUnitsCarryALocalFileSystem() throws IOException {
    assertThat(units.resolve("srv-tank.mount"))
        .content()
        .contains("After=wearaid-attach@tank.service", "Requires=wearaid-attach@tank.service");
    // A directive that systemd does not understand is only a warning.
    assertThat(verify().succeeded().err()).isEmpty();
  }

  @Test
  void anOrdinaryServiceWouldNot() throws IOException {
    Path unit = units.resolve("wearaid@.service");
    Files.writeString(unit, Files.readString(unit).replace("DefaultDependencies=no", ""));
    assertThat(verify().err()).contains("ordering cycle");
  }

  private static void copy(Path folder, String... files) throws IOException {
    for (String file : files) {
      Run.of("cp", CHECKOUT.resolve(file), folder).succeeded();
    }
  }

  private Run verify() throws IOException {
    List<String> names =
        List.of(
            "wearaid@tank.service",
            "wearaid-attach@tank.service",
            "srv-tank.mount",
            "local-fs.target");
    return Run.of("systemd-analyze", "verify", "--man=no", "--root=" + root, names);
  }
}
