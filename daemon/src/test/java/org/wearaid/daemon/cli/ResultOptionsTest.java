package org.wearaid.daemon.cli;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;

class ResultOptionsTest {
  @Test
  void aReportOverAnotherFileIsRefusedBeforeTheRun(@TempDir Path folder) throws IOException {
    Path member = Files.write(folder.resolve("member"), new byte[4096]);
    CommandLine command = new CommandLine(new RetentionCommand());
    assertThatThrownBy(() -> command.parseArgs("--report", member.toString()))
        .isInstanceOf(ParameterException.class)
        .hasMessageContaining("is not an HTML page");
  }
}
