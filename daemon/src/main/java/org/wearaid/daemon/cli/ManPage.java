package org.wearaid.daemon.cli;

import static java.util.stream.Collectors.joining;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** What a command's {@code --help} says, in the macros of man(7). */
record ManPage(CommandLine command) {
  private static final String EXIT_STATUS = "0 for success, 1 for failure and 2 for wrong usage.";
  private static final String MANUAL =
      "The full manual is in share/doc/wearaid, under /usr or wherever wearaid was unpacked.";

  String name() {
    return spec().qualifiedName("-");
  }

  List<ManPage> children() {
    return command.getSubcommands().values().stream()
        .distinct()
        .map(ManPage::new)
        .filter(child -> !child.spec().usageMessage().hidden())
        .toList();
  }

  String roff() {
    CommandLine parent = command.getParent();
    String upwards = parent == null ? "" : new ManPage(parent).reference() + ".PP\n";
    return ".TH %s 1 \"\" wearaid \"wearaid manual\"\n.nh\n.ad l\n".formatted(escape(name()))
        + section("NAME", Stream.of(line(name() + " - " + summary())))
        + section("SYNOPSIS", Stream.of(line(synopsis())))
        + section("DESCRIPTION", Stream.of(line(spec().usageMessage().description())))
        + section("ARGUMENTS", entries(spec().positionalParameters()))
        + section("OPTIONS", entries(spec().options()))
        + section("COMMANDS", children().stream().map(ManPage::listing))
        + section("EXIT STATUS", Stream.of(line(EXIT_STATUS)))
        + section("SEE ALSO", Stream.of(upwards, line(MANUAL)));
  }

  private CommandSpec spec() {
    return command.getCommandSpec();
  }

  private Help help() {
    return new Help(spec(), Help.defaultColorScheme(Help.Ansi.OFF));
  }

  private String summary() {
    String[] header = spec().usageMessage().header();
    return Stream.concat(Arrays.stream(header), Arrays.stream(spec().usageMessage().description()))
        .filter(text -> !text.isBlank())
        .findFirst()
        .orElse("");
  }

  /** Unwrapped, since picocli breaks a long one even inside a flag. */
  private String synopsis() {
    spec().usageMessage().width(10_000);
    return help().synopsis(0);
  }

  private String reference() {
    return ".BR " + escape(name()) + " (1)\n";
  }

  private String listing() {
    return ".TP\n" + reference() + line(summary());
  }

  private Stream<String> entries(List<? extends ArgSpec> arguments) {
    return arguments.stream()
        .filter(argument -> !argument.hidden())
        .map(argument -> ".TP\n" + term(argument) + "\n" + line(argument.description()));
  }

  private String term(ArgSpec argument) {
    String value = "\\fI" + escape(argument.paramLabel()) + "\\fR";
    if (!(argument instanceof OptionSpec option)) {
      return value;
    }
    String names =
        Arrays.stream(option.names())
            .map(name -> option.negatable() ? negatable(name) : name)
            .map(name -> "\\fB" + escape(name) + "\\fR")
            .collect(joining(", "));
    return option.arity().min() == 0 ? names : names + " " + value;
  }

  private String negatable(String name) {
    return spec().negatableOptionTransformer().makeSynopsis(name, spec());
  }

  private static String section(String title, Stream<String> parts) {
    String body = parts.collect(joining());
    return body.isEmpty() ? "" : ".SH " + title + "\n" + body;
  }

  /**
   * Descriptions are format strings. The empty character keeps a leading dot from being a macro.
   */
  private static String line(String... words) {
    String text = String.join(" ", words).replace("%%", "%").replace("%n", " ");
    return "\\&" + escape(text.strip().replaceAll("\\s+", " ")) + "\n";
  }

  private static String escape(String text) {
    return text.replace("\\", "\\e").replace("-", "\\-").replace("'", "\\(aq");
  }
}
