package org.wearaid.daemon.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.OpenMode;
import org.wearaid.array.Volume;
import org.wearaid.daemon.member.Members;
import org.wearaid.daemon.member.Selection;
import org.wearaid.emu.Timing;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "abandon-cache",
    description =
        "Let a stopped array go on without a cache that is lost, and without the data in it.")
final class AbandonCacheCommand implements Callable<Integer> {
  @Spec @Nullable CommandSpec spec;

  @Option(names = "--force", description = "Accept that pages go back to older content.")
  boolean force;

  @Parameters(
      arity = "1..*",
      paramLabel = "MEMBER",
      description = "All the drives that are left, in any order.")
  List<Path> members = new ArrayList<>();

  @Override
  public Integer call() throws IOException {
    if (!force) {
      throw new ParameterException(
          Objects.requireNonNull(spec).commandLine(),
          "pages that only the cache had would go back to older content for good; add --force to accept that");
    }
    try (Members opened = Selection.all(members).open(OpenMode.READ_WRITE, Timing.NORMAL)) {
      if (!opened.skipped().isEmpty()) {
        throw new IOException(
            "%s; nothing was given up; leave out the drives that are gone for good"
                .formatted(String.join(" / ", opened.skipped())));
      }
      Volume.abandonCache(opened.drives());
    }
    System.out.println(
        "The array has no cache now. Serve it, and check its file system before you mount it.");
    return ExitCode.OK;
  }
}
