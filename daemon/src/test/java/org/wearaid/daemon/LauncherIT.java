package org.wearaid.daemon;

import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.wearaid.block.testing.Run;

class LauncherIT extends EndToEnd {
  @Test
  void itWorksThroughALinkWithAWrongJavaHome() throws IOException {
    Path link =
        Files.createSymbolicLink(folder.resolve("link"), CHECKOUT.resolve("scripts/wearaid"));
    Run run = Run.of(inFolder("JAVA_HOME=" + folder, link, "--version")).succeeded();
    assertThat(run.out()).matches("wearaid \\d+\\.\\d+.*\n");
    assertThat(run.err()).isEmpty();
  }

  @Test
  void withoutAJdkItSaysHowToGetOne() throws IOException {
    ProcessBuilder command = command("--version");
    command.environment().put("WEARAID_JDK", folder.toString());
    assertError(Run.of(command), 1, "JDK 25", "install");
  }

  @Test
  void aJvmThatCannotStartSaysWhy() throws IOException {
    List<String> command = command("inspect", "member").command();
    String script = "WEARAID_JAVA_OPTIONS=-XX:+Nonsense \"$@\" 2>&1 | cat";
    assertThat(Run.of("sh", "-c", script, "sh", command).out()).contains("Nonsense");
  }

  @Test
  void briefCommandsAndTheRestLoadTheirClassesFromTheArchive() throws IOException {
    for (String name : List.of("inspect", "serve")) {
      ProcessBuilder command = command(name, "absent");
      command.environment().put("WEARAID_JAVA_OPTIONS", "-Xlog:class+load:file=" + name + ".log");
      assertError(Run.of(command), 1, "absent");
      assertThat(Files.readAllLines(folder.resolve(name + ".log")))
          .anyMatch(line -> line.contains("Command source: shared objects file"));
    }
  }

  @Test
  void twoLaunchersBuildOnceAndSpareARunningDaemon() throws IOException {
    Path copy = Files.createDirectory(folder.resolve("a copy"));
    String copying = "cp -a --parents pom.xml */pom.xml */src/main scripts .launcher \"$0\"";
    Run.of(Run.command("sh", "-c", copying, copy).directory(CHECKOUT.toFile())).succeeded();
    Path launcher = copy.resolve("scripts/wearaid");
    Served demo = start(inFolder(launcher, "demo"));
    Path unused = Files.createDirectory(copy.resolve(".launcher/unused"));

    Path source = copy.resolve("daemon/src/main/java/org/wearaid/daemon/Main.java");
    Files.writeString(source, "// Changed.\n", APPEND);
    String twice = "\"$0\" --version & \"$0\" --version; wait";
    Run both = Run.of(inFolder("sh", "-c", twice, launcher)).succeeded();
    assertThat(both.out().lines()).hasSize(2).allMatch(line -> line.startsWith("wearaid "));
    assertThat(both.err()).containsOnlyOnce("wearaid: building");

    assertThat(builds(copy)).hasSize(2).doesNotContain(unused);
    assertHolds(demo, store(demo, MIB));
    stop(demo);
  }

  private static List<Path> builds(Path checkout) throws IOException {
    try (Stream<Path> builds = Files.list(checkout.resolve(".launcher"))) {
      return builds.toList();
    }
  }
}
