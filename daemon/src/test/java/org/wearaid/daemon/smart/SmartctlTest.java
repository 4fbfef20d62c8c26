package org.wearaid.daemon.smart;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A script stands in for smartctl, and files for the devices. */
class SmartctlTest {
  @TempDir Path folder;

  private Smartctl smartctl(String script, Duration patience) throws IOException {
    Path program = FakeSmartctl.install(folder, script);
    return new Smartctl(program.toString(), patience, folder.resolve("block"));
  }

  private Path device(String name) throws IOException {
    return Files.createFile(folder.resolve(name));
  }

  @Test
  void aPartitionsDriveIsAskedAndAnAgeingDrivesExitCodeIsNoError() throws IOException {
    Path entry = Files.createDirectories(folder.resolve("devices/drive/drive1"));
    Files.createFile(entry.resolve("partition"));
    Files.createSymbolicLink(
        Files.createDirectory(folder.resolve("block")).resolve("drive1"), entry);
    Path link = Files.createSymbolicLink(folder.resolve("by-id"), device("drive1"));
    Smartctl smartctl =
        smartctl(
            "printf '{\"smartctl\": {\"exit_status\": 32}, \"asked\": \"%s\"}' \"$*\"; exit 32",
            Duration.ofMinutes(1));

    assertThat(smartctl.ask(link).path("asked").asText())
        .isEqualTo("--json --xall " + folder.toRealPath().resolve("drive"));
  }

  @Test
  void aMappingStandsForItsDriveIfItHasOnlyOne() throws IOException {
    Files.createDirectories(folder.resolve("block/dm-0/dm"));
    Files.createDirectories(folder.resolve("block/dm-0/slaves/drive"));
    Path mapping = device("dm-0");
    Smartctl smartctl =
        smartctl("printf '{\"smartctl\": {}, \"asked\": \"%s\"}' \"$3\"", Duration.ofMinutes(1));
    assertThat(smartctl.ask(mapping).path("asked").asText()).endsWith("/drive");
    Files.createDirectories(folder.resolve("block/dm-0/slaves/other"));
    assertThatIOException()
        .isThrownBy(() -> smartctl.ask(mapping))
        .withMessageContaining("one drive");
  }

  @Test
  void aMissingHangingOrRefusedSmartctlIsAnError() throws IOException {
    Path device = device("drive");
    assertThatIOException()
        .isThrownBy(() -> new Smartctl(folder + "/absent", Duration.ZERO, folder).ask(device))
        .withMessageContaining("install smartmontools");
    assertThatIOException()
        .isThrownBy(() -> smartctl("exec sleep 600", Duration.ofMillis(50)).ask(device))
        .withMessageContaining("no answer");
    String refusal =
        """
        echo '{"smartctl": {"exit_status": 2,
          "messages": [{"string": "Permission denied", "severity": "error"}]}}'
        """;
    assertThatIOException()
        .isThrownBy(() -> smartctl(refusal, Duration.ofMinutes(1)).ask(device))
        .withMessageContaining("Permission denied");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void aSavedReportMayHaveAByteOrderMark(String encoding) throws IOException {
    String text = "\ufeff{\"smartctl\": {},\r\n \"model_name\": \"x\"}\r\n";
    Path file = Files.writeString(folder.resolve("report"), text, Charset.forName(encoding));

    assertThat(SmartWear.of(Smartctl.load(file))).isEqualTo(new SmartWear("x", null, null));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "{}",
        "{\"smartctl\": {",
        "smartctl 7.3",
        "{\"smartctl\": {}} {}",
        "\0\0\0\0\0"
      })
  void anyOtherFileIsRefused(String text) throws IOException {
    Path file = Files.writeString(folder.resolve("report"), text);

    assertThatIOException()
        .isThrownBy(() -> Smartctl.load(file))
        .withMessageContainingAll(file.toString(), "smartctl --json");
  }
}
