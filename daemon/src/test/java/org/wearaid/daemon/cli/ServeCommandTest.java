package org.wearaid.daemon.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wearaid.daemon.config.Config;
import org.wearaid.daemon.config.ConfigParser;
import org.wearaid.daemon.config.Security;
import org.wearaid.daemon.member.MemberPattern;
import org.wearaid.daemon.service.Termination;
import org.wearaid.daemon.setting.Setting;
import org.wearaid.nbd.Endpoint;
import picocli.CommandLine;

class ServeCommandTest {
  private static final String FILE =
      """
      members = "m*"
      array = "tank"
      nbd = "unix:nbd"
      tls-certificates = "pki"
      tls-verify-peer = true
      allow-plaintext = true
      repair-share = "30%"
      fuse = "fuse"
      metrics = "localhost:10810"
      control = "control"
      read-only = true
      salvage = true
      time-scale = "1h"
      real-latency = true
      map-cache = "64M"
      """;

  @TempDir Path folder;

  private Config config(String text, String... flags) throws IOException {
    Path file = Files.writeString(folder.resolve("tank.toml"), text);
    ServeCommand command = new ServeCommand(new Termination());
    new CommandLine(command)
        .parseArgs(
            Stream.concat(Stream.of("--config=" + file), Stream.of(flags)).toArray(String[]::new));
    return command.config();
  }

  @Test
  void everyFlagIsAKey() {
    var options = new CommandLine(new ServeCommand(new Termination())).getCommandSpec().options();
    assertThat(options)
        .map(option -> option.longestName().substring(2))
        .filteredOn(name -> !name.equals("config"))
        .isNotEmpty()
        .isSubsetOf(ConfigParser.KEYS);
  }

  @Test
  void flagsOverrideTheFileEvenWithTheirDefaults() throws Exception {
    assertThat(config(FILE)).isEqualTo(Config.read(folder.resolve("tank.toml")));
    String flags =
        "--array=b --nbd=unix:n --fuse=f --control=c --read-only=false --salvage=false --time-scale=1s"
            + " --tls-certificates=p --tls-verify-peer=false --allow-plaintext=false"
            + " --metrics=[::1]:0 --real-latency=false --map-cache=1.5G x*";
    assertThat(config(FILE, flags.split(" ")))
        .isEqualTo(
            new Config(
                List.of(MemberPattern.literal(Path.of("x*"))),
                "b",
                Endpoint.parse("unix:n"),
                new Security(Path.of("p"), false, false),
                Path.of("f"),
                new Endpoint.Tcp("::1", 0),
                Path.of("c"),
                false,
                false,
                1,
                false,
                3L << 29,
                Map.of(Setting.REPAIR_SHARE, "30%")));
  }

  @Test
  void anErrorNamesTheFile() {
    assertThatThrownBy(() -> config("\nmembres = 'a'")).hasMessageContaining("tank.toml, line 2: ");
    assertThatThrownBy(() -> config("")).hasMessageContaining("tank.toml has no members");
  }

  @Test
  void aMapCacheThatIsTooSmallOrNoSizeIsRefused() throws IOException {
    assertThat(config(FILE).mapCacheBytes()).isEqualTo(64 << 20);
    assertThatThrownBy(() -> config(FILE, "--map-cache=64")).hasMessageContaining("at least 256K");
    assertThatIOException()
        .isThrownBy(() -> config("map-cache = \"10%\""))
        .withMessageContainingAll("line 1", "is not a size");
  }
}
