package org.wearaid.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.wearaid.block.testing.Run;

/** What a release took as input is still taken. */
class ReleasedCommandsIT extends EndToEnd {
  private static final int WRONG_USAGE = 2;
  private static final Pattern SUBCOMMAND = Pattern.compile("(?m)^  (\\S+(?:, \\S+)*)");
  private static final Pattern FLAG =
      Pattern.compile("(?m)^ {2,6}((?:--?[\\w-]+, )*--?[\\w-]+)(=?)");
  private static final Pattern CHOICES = Pattern.compile("(.*)\\{(.*)}(.*)");

  @Test
  void everyCommandAndFlagIsStillOffered() throws IOException {
    Listing listing = new Listing();
    describe(List.of(), listing);
    listing.assertKeeps("commands.txt");
  }

  private static void describe(List<String> command, Listing listing) {
    Run run = InProcess.run(command, "--help").succeeded();
    String name = String.join(" ", run.command().subList(0, command.size() + 1));
    String[] parts = run.out().split("(?m)^Commands:\\n", 2);
    // The synopsis ends before the first line that is not indented, and wraps anywhere.
    String synopsis = parts[0].split("\\n(?=\\S)", 2)[0].replaceAll("\\s+", " ");
    String demanded = withoutBrackets(synopsis);
    listing.add(name, List.of());
    for (Matcher flag = FLAG.matcher(parts[0]); flag.find(); ) {
      for (String alias : flag.group(1).split(", ", -1)) {
        List<String> traits = new ArrayList<>();
        traits.add(flag.group(2).isEmpty() ? "switch" : "value");
        if (!Pattern.compile(" " + alias + "[= ]").matcher(demanded + " ").find()) {
          traits.add("optional");
        }
        if (Pattern.compile(alias + "=\\S*(, \\S*)?]\\.\\.\\.").matcher(synopsis).find()) {
          traits.add("repeats");
        }
        listing.add(name + " " + alias, traits);
      }
    }
    for (Matcher child = SUBCOMMAND.matcher(parts.length == 1 ? "" : parts[1]); child.find(); ) {
      for (String alias : child.group(1).split(", ", -1)) {
        describe(Stream.concat(command.stream(), Stream.of(alias)).toList(), listing);
      }
    }
  }

  private static String withoutBrackets(String synopsis) {
    String shorter = synopsis.replaceAll("\\[[^\\[\\]]*]", "");
    return shorter.equals(synopsis) ? synopsis : withoutBrackets(shorter);
  }

  @Test
  void everyValueOfAFlagOrSettingIsStillTaken() throws IOException {
    List<String> refusals = new ArrayList<>();
    for (String line : Listing.linesOf("values.txt")) {
      Choices choices = Choices.of(line);
      assertThat(tryCommand(choices.with("no-such-value")).exitCode())
          .as("a line that takes any value shows nothing: %s", line)
          .isEqualTo(WRONG_USAGE);
      for (String choice : choices.lines()) {
        Run run = tryCommand(choice);
        if (run.exitCode() == WRONG_USAGE || run.err().lines().count() > 1) {
          refusals.add(choice + ": " + run.err());
        }
      }
    }
    assertThat(refusals).as("released values; see docs/compatibility.md").isEmpty();
  }

  private Run tryCommand(String line) {
    String absent = folder.resolve("absent/file").toString();
    return InProcess.run(
        Stream.of(line.split(" ", -1)).map(word -> word.replace("ABSENT", absent)).toList());
  }

  @Test
  void everyKeyOfTheConfigurationIsStillTaken() throws IOException {
    assertThat(complaintAbout("no-such-key = true")).isNotEmpty();
    List<String> refusals = new ArrayList<>();
    for (String line : Listing.linesOf("configuration.txt")) {
      for (String choice : Choices.of(line).lines()) {
        complaintAbout(choice).forEach(complaint -> refusals.add(choice + ": " + complaint));
      }
    }
    assertThat(refusals).as("released keys; see docs/compatibility.md").isEmpty();
  }

  /** Without members, {@code serve} ends once it has read the file. With them it is a daemon. */
  private List<String> complaintAbout(String line) throws IOException {
    Path file = Files.writeString(folder.resolve("kept.toml"), line + "\n");
    Run run =
        line.startsWith("members")
            ? wearaid("serve", "--config", file)
            : InProcess.run("serve", "--config", file);
    return run.err().lines().filter(error -> error.contains("kept.toml, line 1")).toList();
  }

  /** A line with one list such as <code>{a|b}</code>. */
  private record Choices(String before, List<String> values, String after) {
    static Choices of(String line) {
      Matcher parts = CHOICES.matcher(line);
      assertThat(parts.matches()).as("braces in %s", line).isTrue();
      return new Choices(parts.group(1), List.of(parts.group(2).split("\\|", -1)), parts.group(3));
    }

    String with(String value) {
      return before + value + after;
    }

    List<String> lines() {
      return values.stream().map(this::with).toList();
    }
  }
}
