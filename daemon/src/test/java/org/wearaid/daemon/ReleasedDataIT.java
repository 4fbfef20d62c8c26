package org.wearaid.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.wearaid.array.ArrayChecker;
import org.wearaid.array.ArrayStatus;
import org.wearaid.array.CheckReport;
import org.wearaid.array.Drive;
import org.wearaid.array.OpenMode;
import org.wearaid.array.Volume;
import org.wearaid.block.linux.Access;
import org.wearaid.block.linux.LinuxDevice;
import org.wearaid.block.testing.Run;
import org.wearaid.emu.EmulatedSsd;
import org.wearaid.emu.Timing;

/** What the daemon of each release left on its drives opens whole. Never replace a fixture. */
@Timeout(value = Run.PATIENCE_MINUTES * 60)
class ReleasedDataIT extends EndToEnd {
  private static final Path DATA = Listing.RELEASED.resolve("data");

  /** The fixtures of all releases whose manifest has this key, and not as false. */
  private static List<Path> having(String key) throws IOException {
    List<Path> found = new ArrayList<>();
    try (Stream<Path> files = Files.walk(DATA)) {
      for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
        JsonNode manifest = Fixture.manifestOf(file);
        if (manifest.has(key) && manifest.path(key).asBoolean(true)) {
          found.add(DATA.relativize(file));
        }
      }
    }
    return found;
  }

  private static List<String> names(JsonNode manifest, String key) {
    return manifest.path(key).valueStream().map(JsonNode::asText).toList();
  }

  static List<Path> arrays() throws IOException {
    return having("array");
  }

  static List<Path> dirtyCaches() throws IOException {
    return having("dirty");
  }

  static List<Path> settings() throws IOException {
    return having("settings");
  }

  static List<Path> drives() throws IOException {
    return having("drive");
  }

  /**
   * As many members as each array can spare, from another slot each time; and half of its cache.
   */
  static List<Arguments> losses() throws IOException {
    List<Arguments> cases = new ArrayList<>();
    for (Path name : arrays()) {
      JsonNode manifest = Fixture.manifestOf(DATA.resolve(name));
      List<String> members = new ArrayList<>(names(manifest, "members"));
      int tolerated = manifest.at("/array/failures_tolerated").asInt();
      if (tolerated > 0) {
        Collections.rotate(members, cases.size());
        cases.add(Arguments.of(name, members.subList(0, tolerated)));
      }
      names(manifest, "cache").stream()
          .limit(1)
          .forEach(drive -> cases.add(Arguments.of(name, List.of(drive))));
    }
    return cases;
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("arrays")
  void anArrayOpensWholeAndTakesWrites(Path name) throws IOException {
    Fixture fixture = new Fixture(DATA.resolve(name));
    List<Path> files = fixture.unpack(folder, List.of());
    try (Drives drives = Drives.open(files);
        Volume volume = Volume.open(drives.list(), OpenMode.READ_WRITE)) {
      ArrayStatus status = volume.status();
      JsonNode was = fixture.manifest.path("array");
      assertThat(status.name()).isEqualTo(was.path("name").asText());
      assertThat(status.id()).hasToString(was.path("id").asText());
      assertThat(status.level().name()).isEqualToIgnoringCase(was.path("level").asText());
      assertThat(status.state().name()).isEqualToIgnoringCase(was.path("state").asText());
      assertThat(status.failuresTolerated()).isEqualTo(was.path("failures_tolerated").asInt());
      fixture.assertHeldBy(volume);
      fixture.change(volume);
      assertThat(volume.status().members())
          .as("parity must not hide a page that was looked for in the wrong place")
          .allMatch(member -> member.readErrors() == 0);
    }
    assertReopens(fixture, files, OpenMode.READ_WRITE);
    try (Drives drives = Drives.open(files)) {
      CheckReport report = ArrayChecker.check(drives.list(), _ -> {});
      assertThat(report.damage()).isEmpty();
      assertThat(report.wrongPages()).containsOnly(0L);
    }
  }

  @ParameterizedTest(name = "{0} without {1}")
  @MethodSource("losses")
  void anArrayOpensWholeWithoutDrivesThatItCanSpare(Path name, List<String> missing)
      throws IOException {
    Fixture fixture = new Fixture(DATA.resolve(name));
    List<Path> files = fixture.unpack(folder, missing);
    try (Drives drives = Drives.open(files);
        Volume volume = Volume.open(drives.list(), OpenMode.READ_WRITE)) {
      fixture.assertHeldBy(volume);
      fixture.change(volume);
    }
    assertReopens(fixture, files, OpenMode.READ_ONLY);
  }

  private static void assertReopens(Fixture fixture, List<Path> files, OpenMode mode)
      throws IOException {
    try (Drives drives = Drives.open(files);
        Volume volume = Volume.open(drives.list(), mode)) {
      fixture.assertHeldBy(volume);
      assertThat(volume.status().lostPages()).isZero();
    }
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("dirtyCaches")
  void anArrayIsNotServedWithoutItsDirtyPages(Path name) throws IOException {
    Fixture fixture = new Fixture(DATA.resolve(name));
    try (Drives drives = Drives.open(fixture.unpack(folder, names(fixture.manifest, "cache")))) {
      assertThatIOException()
          .isThrownBy(() -> Volume.open(drives.list(), OpenMode.READ_WRITE).close())
          .withMessageContaining("cache");
    }
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("settings")
  void theDaemonFindsTheSettingsTheSpareAndTheLastScrub(Path name) throws IOException {
    Fixture fixture = new Fixture(DATA.resolve(name));
    start("serve", fixture.unpack(folder, List.of()));
    JsonNode status = status();
    assertIncludes(status.path("settings"), fixture.manifest.path("settings"), "settings");
    assertThat(status.path("members").findValuesAsText("state")).contains("spare");
    assertThat(status.path("last_scrub").hasNonNull("ended")).isTrue();
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("drives")
  void anEmulatedDriveOpensWithItsDataWearAndFaults(Path name) throws IOException {
    Fixture fixture = new Fixture(DATA.resolve(name));
    Path file = fixture.unpack(folder, List.of()).getFirst();
    JsonNode info =
        json(
            InProcess.run(
                "emu",
                "info",
                "--json",
                "--count-unreadable",
                "--control",
                folder.resolve("absent"),
                file));
    assertIncludes(info, fixture.manifest.path("drive"), "emu info");
    try (EmulatedSsd drive = EmulatedSsd.open(file, Access.READ_WRITE, Timing.STOPPED)) {
      fixture.assertHeldBy(drive);
      fixture.change(drive);
    }
    try (EmulatedSsd drive = EmulatedSsd.open(file, Access.READ_WRITE, Timing.STOPPED)) {
      fixture.assertHeldBy(drive);
    }
  }

  private static void assertIncludes(JsonNode actual, JsonNode kept, String path) {
    if (kept.isObject()) {
      kept.forEachEntry((key, value) -> assertIncludes(actual.path(key), value, path + "." + key));
    } else if (kept.isNumber()) {
      assertThat(actual.asDouble(Double.NaN))
          .as(path)
          .isCloseTo(kept.asDouble(), within(1e-9 * Math.abs(kept.asDouble())));
    } else {
      assertThat(actual).as(path).isEqualTo(kept);
    }
  }

  private record Drives(List<Drive> list) implements Closeable {
    static Drives open(List<Path> files) throws IOException {
      List<Drive> list = new ArrayList<>();
      for (Path file : files) {
        list.add(
            new Drive(
                file.toString(),
                EmulatedSsd.isDriveFile(file)
                    ? EmulatedSsd.open(file, Access.READ_WRITE, Timing.STOPPED)
                    : LinuxDevice.open(file, Access.READ_WRITE)));
      }
      return new Drives(list);
    }

    @Override
    public void close() throws IOException {
      for (Drive drive : list) {
        drive.device().close();
      }
    }
  }
}
