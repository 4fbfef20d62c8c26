package org.wearaid.daemon.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.wearaid.daemon.service.Termination;
import picocli.AutoComplete;
import picocli.CommandLine;

/** Writes the man pages and the shell completion of the packages, under a {@code share} folder. */
final class Manual {
  private Manual() {}

  static void main(String[] arguments) throws IOException {
    writeUnder(Path.of(arguments[0]));
  }

  static void writeUnder(Path share) throws IOException {
    CommandLine wearaid = WearaidCommand.commandLine(new Termination(), "");
    writePages(wearaid, Files.createDirectories(share.resolve("man/man1")));
    Path completions = Files.createDirectories(share.resolve("bash-completion/completions"));
    Files.writeString(completions.resolve("wearaid"), AutoComplete.bash("wearaid", wearaid));
  }

  private static void writePages(CommandLine command, Path folder) throws IOException {
    ManPage page = new ManPage(command);
    Files.writeString(folder.resolve(page.name() + ".1"), page.roff());
    for (ManPage child : page.children()) {
      writePages(child.command(), folder);
    }
  }
}
