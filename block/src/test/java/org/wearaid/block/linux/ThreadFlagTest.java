package org.wearaid.block.linux;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.wearaid.block.testing.Run;

class ThreadFlagTest {
  /** Sets NO_NEW_PRIVS, which spreads like IO_FLUSHER but needs no privilege and shows in /proc. */
  static final class Child {
    public static void main(String[] arguments) throws IOException {
      new ThreadFlag(38, 39).setOnEveryThread();
      System.out.println(List.of(arguments) + System.getenv("KEPT"));
      try (DirectoryStream<Path> threads = Files.newDirectoryStream(Path.of("/proc/self/task"))) {
        for (Path thread : threads) {
          System.out.println(Files.readString(thread.resolve("status")).contains("NoNewPrivs:\t1"));
        }
      }
    }

    private Child() {}
  }

  @Test
  void theFlagReachesTheThreadsThatPrecedeMain() throws IOException {
    ProcessBuilder child =
        Run.command(
            Path.of(System.getProperty("java.home"), "bin", "java"),
            "--enable-native-access=ALL-UNNAMED",
            "-XX:-UseDynamicNumberOfCompilerThreads",
            "-cp",
            System.getProperty("java.class.path"),
            Child.class.getName(),
            List.of("a b", "", "c"));
    child.environment().put("KEPT", "x=y");
    List<String> lines = Run.of(child).succeeded().out().lines().toList();
    assertThat(lines.getFirst()).isEqualTo("[a b, , c]x=y");
    assertThat(lines.subList(1, lines.size())).hasSizeGreaterThan(5).containsOnly("true");
  }
}
