package org.wearaid.block.testing;

import static org.junit.jupiter.api.Assertions.fail;
import static org.junit.jupiter.api.Assumptions.abort;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** The outside programs that tests run. */
public final class Programs {
  private Programs() {}

  /**
   * Returns the program's path, from the PATH or sbin. Without it the calling test is skipped, or
   * fails if the environment variable CI is set.
   */
  public static String require(String program) {
    Optional<Path> found = find(program);
    if (found.isPresent()) {
      return found.get().toString();
    }
    String reason = program + " is not installed";
    return System.getenv("CI") == null ? abort(reason) : fail(reason + ", and CI must not skip");
  }

  private static Optional<Path> find(String program) {
    String folders = Objects.toString(System.getenv("PATH"), "") + ":/usr/sbin:/sbin";
    return Stream.of(folders.split(":"))
        .filter(folder -> !folder.isEmpty())
        .map(folder -> Path.of(folder, program).toAbsolutePath())
        .filter(path -> Files.isRegularFile(path) && Files.isExecutable(path))
        .findFirst();
  }
}
