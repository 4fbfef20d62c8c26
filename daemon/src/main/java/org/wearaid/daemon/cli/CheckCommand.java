package org.wearaid.daemon.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.wearaid.array.ArrayChecker;
import org.wearaid.array.CheckReport;
import org.wearaid.array.OpenMode;
import org.wearaid.block.linux.InUseException;
import org.wearaid.daemon.member.Members;
import org.wearaid.daemon.service.UpkeepJson;
import org.wearaid.emu.Timing;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "check", description = "Read all of a stopped array, and write nothing.")
final class CheckCommand implements Callable<Integer> {
  @Option(names = "--json", description = "Print a JSON object.")
  boolean json;

  @Parameters(arity = "1..*", paramLabel = "MEMBER", description = "The members, in any order.")
  List<Path> members = new ArrayList<>();

  @Override
  public Integer call() throws IOException {
    CheckResult result = check();
    System.out.println(json ? result.toJson().toString() : result.toText());
    String verdict = result.trouble();
    if (verdict != null) {
      throw new IOException(verdict);
    }
    return ExitCode.OK;
  }

  private CheckResult check() throws IOException {
    try (Members opened = Members.openAvailable(members, OpenMode.SALVAGE, Timing.STOPPED)) {
      return check(opened);
    } catch (InUseException e) {
      throw new IOException(e.getMessage() + "; a served array is checked by wearaid scrub", e);
    }
  }

  private static CheckResult check(Members opened) throws IOException {
    try (ProgressLine line = ProgressLine.onStderr("check")) {
      CheckReport report =
          ArrayChecker.check(opened.drives(), done -> line.show(UpkeepJson.progress(done)));
      return new CheckResult(report, opened.skipped());
    } catch (IOException e) {
      if (opened.skipped().isEmpty()) {
        throw e;
      }
      throw new IOException(
          e.getMessage() + " (skipped: " + String.join(" / ", opened.skipped()) + ")", e);
    }
  }
}
