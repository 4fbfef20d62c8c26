package org.wearaid.daemon.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wearaid.block.testing.Run;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

class ManualTest {
  @TempDir static Path share;

  @Command(name = "awkward", description = ".SH is no macro here")
  static final class Awkward {
    @Option(names = "--share", paramLabel = "A\\B", description = "It's 20%% of \\fB.")
    String value;

    @Option(names = "--reclaim", negatable = true)
    boolean reclaims;

    @Option(names = "--secret", hidden = true)
    boolean isSecret;
  }

  @BeforeAll
  static void write() throws IOException {
    Manual.writeUnder(share);
  }

  @Test
  void pagesListTheirCommandsAndFlagsWithoutAWarning() throws IOException {
    assertThat(render(pages()))
        .contains("wearaid-emu(1)", "wearaid-emu-create(1)", "wearaid emu create [")
        .contains("wearaid-demo - Serve a RAID6", "--member-size SIZE")
        .doesNotContain("%%", "%n", "${", "@|");
  }

  @Test
  void textThatRoffOrPicocliWouldInterpretIsShownAsMeant(@TempDir Path folder) throws IOException {
    String roff = new ManPage(new CommandLine(new Awkward())).roff();
    assertThat(render(List.of(Files.writeString(folder.resolve("page"), roff))))
        .contains("DESCRIPTION .SH is no macro here", "--share A\\B It's 20% of \\fB.")
        .contains("OPTIONS --share", "--[no-]reclaim EXIT STATUS")
        .doesNotContain("secret");
  }

  @Test
  void bashCompletesCommandsAndTheirFlags() throws IOException {
    assertThat(complete("wearaid", "dem")).isEqualTo("demo");
    assertThat(complete("wearaid", "emu", "inj")).isEqualTo("inject");
    assertThat(complete("wearaid", "emu", "create", "--overp")).isEqualTo("--overprovision");
  }

  private static List<Path> pages() throws IOException {
    try (Stream<Path> pages = Files.list(share.resolve("man/man1"))) {
      return pages.toList();
    }
  }

  private static String render(List<Path> pages) throws IOException {
    Run run = Run.of("groff", "-man", "-ww", "-Tascii", "-P-cbou", pages).succeeded();
    assertThat(run.err()).isEmpty();
    return run.out().replaceAll("\\s+", " ");
  }

  private static String complete(String... words) throws IOException {
    String script =
        """
        source "$0"
        COMP_WORDS=("$@") COMP_LINE="$*" COMP_CWORD=$(($# - 1))
        _complete_wearaid
        echo "${COMPREPLY[@]}"
        """;
    Path completion = share.resolve("bash-completion/completions/wearaid");
    return Run.of("bash", "-c", script, completion, List.of(words)).succeeded().out().strip();
  }
}
