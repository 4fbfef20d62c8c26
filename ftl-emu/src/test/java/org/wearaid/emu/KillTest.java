package org.wearaid.emu;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wearaid.block.linux.Access;
import org.wearaid.block.testing.Run;
import org.wearaid.emu.spec.Preset;

/** Kills a real process that is writing to a drive's file. */
class KillTest {
  private static final int PAGES = 256;

  /** Write n goes to the page that this names, with version n. */
  private static int pageOf(long write) {
    return new SplittableRandom(write).nextInt(PAGES);
  }

  /** The process to kill: writes from a given number on, and prints each number that it flushed. */
  static final class Writer {
    private Writer() {}

    public static void main(String[] arguments) throws IOException {
      try (var drive = EmulatedSsd.open(Path.of(arguments[0]), Access.READ_WRITE, Timing.NORMAL)) {
        Host host = new Host(drive);
        for (long write = Long.parseLong(arguments[1]); !System.out.checkError(); write++) {
          host.writePage(pageOf(write), write);
          if (write % 50 == 0) {
            host.flush();
            System.out.println(write);
          }
        }
      }
    }
  }

  @Test
  void flushedWritesSurviveARealKill(@TempDir Path folder) throws IOException {
    Path file = folder.resolve("drive");
    EmulatedSsd.create(file, Host.tiny(Preset.MLC).overprovision(0.25).build());
    long saved = 0;
    for (int round = 0; round < 4; round++) {
      long flushed = killWriter(file, saved + 1, 6 + round);
      try (var drive = EmulatedSsd.open(file, Access.READ_WRITE, Timing.STOPPED)) {
        // A commit is a point in the order of writes, and the counter says which.
        saved = drive.info().count(Counter.HOST_PAGES);
        assertThat(saved).isGreaterThanOrEqualTo(flushed);
        long[] versions = new long[PAGES];
        for (long write = 1; write <= saved; write++) {
          versions[pageOf(write)] = write;
        }
        for (int page = 0; page < PAGES; page++) {
          assertThat(new Host(drive).readPage(page)).isEqualTo(Host.content(page, versions[page]));
        }
      }
    }
    assertThat(EmulatedSsd.inspect(file).count(Counter.CLEANING_PAGES)).isPositive();
  }

  private static long killWriter(Path file, long firstWrite, int flushes) throws IOException {
    Process writer =
        Run.command(
                Path.of(System.getProperty("java.home"), "bin", "java"),
                List.of("--enable-native-access=ALL-UNNAMED", "-XX:TieredStopAtLevel=1"),
                List.of("-cp", System.getProperty("java.class.path"), Writer.class.getName()),
                file,
                firstWrite)
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    try (BufferedReader lines = writer.inputReader()) {
      long flushed = 0;
      for (int i = 0; i < flushes; i++) {
        flushed = Long.parseLong(lines.readLine());
      }
      writer.toHandle().destroyForcibly();
      flushed = lines.lines().mapToLong(Long::parseLong).max().orElse(flushed);
      assertThat(Run.exitCodeOf(writer)).isEqualTo(128 + 9);
      return flushed;
    } finally {
      writer.destroyForcibly();
    }
  }
}
