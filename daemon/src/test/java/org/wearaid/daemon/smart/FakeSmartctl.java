package org.wearaid.daemon.smart;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.wearaid.block.testing.Run;
import org.wearaid.daemon.Await;

/** A script that stands in for smartctl, so that no test asks a real drive. */
public final class FakeSmartctl {
  private FakeSmartctl() {}

  public static Path install(Path folder, String script) throws IOException {
    Path program = Files.writeString(folder.resolve("smartctl"), "#!/bin/sh\n" + script + "\n");
    return Files.setPosixFilePermissions(program, PosixFilePermissions.fromString("rwx------"));
  }

  public static String nvmeReport(int percentUsed) {
    return "{\"smartctl\": {}, \"nvme_smart_health_information_log\": {\"percentage_used\": %d}}"
        .formatted(percentUsed);
  }

  /** A line of script that never ends, and first leaves its process id in a file. */
  public static String hang(Path pidFile) {
    return "echo $$ >%1$s.new; mv %1$s.new %1$s; exec sleep 600".formatted(pidFile);
  }

  public static void awaitEnd(Path pidFile) throws IOException {
    Path stat = Path.of("/proc", Files.readString(pidFile).strip(), "stat");
    // An orphan stays a zombie where nothing reaps it.
    Await.until(() -> Run.of("grep", "-q", "(sleep) [^Z]", stat).exitCode() != 0);
  }
}
