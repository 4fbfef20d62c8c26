package org.wearaid.daemon.member;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wearaid.array.CreateOptions;
import org.wearaid.array.MemberInspector;
import org.wearaid.array.OpenMode;
import org.wearaid.block.linux.Access;
import org.wearaid.block.linux.InUseException;
import org.wearaid.block.testing.LoopDevice;
import org.wearaid.emu.EmulatedSsd;
import org.wearaid.emu.Timing;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Preset;
import org.wearaid.erasure.Level;

class SelectionTest {
  private static final int SIZE = 64 << 20;

  @TempDir Path folder;
  private List<Path> own;

  @BeforeEach
  void makeArray() throws IOException {
    own = mirror("tank", "a0", "a1");
  }

  private List<Path> mirror(String name, String... files) throws IOException {
    List<Path> paths = new ArrayList<>();
    for (String file : files) {
      Path path = folder.resolve(file);
      paths.add(Files.exists(path) ? path : LoopDevice.sparseFile(path, SIZE));
    }
    Creation.create(new CreateOptions(name, Level.MIRROR, 0.2), paths, false);
    return paths;
  }

  private List<MemberPattern> patterns(String... texts) {
    return Stream.of(texts).map(text -> MemberPattern.parse(folder, text)).toList();
  }

  private Selection select(String array, String... texts) throws IOException {
    return Selection.byLabel(patterns(texts), array);
  }

  @Test
  void aGlobPassesOverAllButTheArrayAndHoldsNothingElse() throws IOException {
    List<Path> idle = mirror("idle", "b0", "b1", "b2", "b3");
    Path blank = LoopDevice.sparseFile(folder.resolve("blank"), SIZE);
    Files.writeString(folder.resolve("notes"), "text");
    Files.createDirectory(folder.resolve("folder"));
    Files.createSymbolicLink(folder.resolve("link"), own.get(0));
    Files.createSymbolicLink(folder.resolve("dangling"), folder.resolve("gone"));
    Files.createLink(folder.resolve("twin"), own.get(1));
    Files.copy(own.get(0), folder.resolve(".hidden"));
    var written = Files.getLastModifiedTime(idle.get(0));

    try (Members _ = Members.openAll(mirror("busy", "c0", "c1"), Access.READ_WRITE);
        Members held = select("tank", "*", "a?").open(OpenMode.READ_WRITE, Timing.NORMAL);
        Members _ = Members.openAll(List.of(blank, idle.get(0)), Access.READ_WRITE)) {
      assertThat(held.drives()).extracting(drive -> Path.of(drive.path())).isEqualTo(own);
      assertThat(held.skipped()).isEmpty();
    }
    assertThat(Files.getLastModifiedTime(idle.get(0))).isEqualTo(written);
  }

  @Test
  void twoArraysUnderAGlobAreRefusedEvenIfOneIsBusyOrSmaller() throws IOException {
    try (Members _ = Members.openAll(mirror("other", "b0", "b1", "b2", "b3"), Access.READ_WRITE)) {
      assertThatThrownBy(() -> select(null, "*"))
          .hasMessageContainingAll("2 arrays match", "'tank'", "'other'", "b2", "array = ");
    }
    assertThat(select(null, "a*").paths()).isEqualTo(own);
    assertThatThrownBy(() -> select("tnak", "*")).hasMessageContainingAll("'tnak'", "only 'tank'");
  }

  @Test
  void arraysOfOneNameAreToldApartById() throws IOException {
    List<Path> namesake = mirror("tank", "b0", "b1");
    assertThatThrownBy(() -> select("tank", "*")).hasMessageContaining("array = \"ID\"");
    try (Members members = Members.openAll(namesake, Access.OBSERVE)) {
      String id =
          MemberInspector.inspect(members.drives().get(0)).orElseThrow().arrayId().toString();
      assertThat(select(id.toUpperCase(Locale.ROOT), "*").paths()).isEqualTo(namesake);
    }
  }

  @Test
  void drivesThatComeLaterAreListed() throws IOException {
    Selection selection = select(null, "a?", "absent");
    Path later = Files.createFile(folder.resolve("a2"));
    assertThat(selection.listedNow())
        .containsExactly(own.get(0), own.get(1), later, folder.resolve("absent"));
  }

  @Test
  void aListNamesEachPathThatItLeavesOut() throws IOException {
    mirror("other", "b0", "b1");
    LoopDevice.sparseFile(folder.resolve("blank"), SIZE);
    Selection selection = select(null, "a0", "a1", "b0", "blank", "absent");
    assertThat(selection.paths()).isEqualTo(own);
    assertThat(String.join("\n", selection.skipped()))
        .hasLineCount(3)
        .contains(
            "b0: belongs to another array, 'other'", "blank: has no", "absent does not exist");
    assertThatThrownBy(() -> select(null, "a0", "b0")).hasMessageContaining("2 arrays match");
    assertThatThrownBy(() -> select(null, "none/*")).hasMessageContaining("* matches nothing");
  }

  @Test
  void aBusyMemberOfTheArrayItselfIsAnErrorSinceTwoDaemonsWouldSplitIt() throws IOException {
    Files.createDirectory(folder.resolve("ssd"));
    EmulatedSsd.create(folder.resolve("ssd/0"), DriveSpec.builder(SIZE, Preset.MLC).build());
    List<Path> members = mirror("flash", "ssd/0", "ssd/1");
    try (Members _ = Members.openAll(members.subList(0, 1), Access.READ_WRITE)) {
      Selection selection = select("flash", "*/{0,1}");
      assertThat(selection.paths()).isEqualTo(members);
      assertThatThrownBy(() -> selection.open(OpenMode.READ_WRITE, Timing.NORMAL))
          .isInstanceOf(InUseException.class);
    }
  }

  @Test
  void drivesThatFailOrHangArePassedOverAndNamed() throws IOException {
    Path broken = Files.createFile(folder.resolve("broken"));
    Path hung = Files.createFile(folder.resolve("hung"));
    Semaphore hang = new Semaphore(0);
    var label = LabelSurvey.SYSTEM.reader().read(own.get(0));
    LabelSurvey.Reader reader =
        path -> {
          if (path.equals(broken)) {
            throw new IOException(path + ": Input/output error");
          }
          if (path.equals(hung)) {
            hang.acquireUninterruptibly();
          }
          return label;
        };
    try {
      Selection selection =
          Selection.byLabel(patterns("*"), null, new LabelSurvey(reader, Duration.ofSeconds(1)));
      assertThat(selection.paths()).isEqualTo(own);
      assertThat(String.join("\n", selection.skipped()))
          .contains("broken: Input/output error", "hung did not answer");
    } finally {
      hang.release();
    }
  }
}
