package org.wearaid.daemon.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import org.wearaid.daemon.service.Termination;

/** What a command line said when it was run in this process. */
record Said(int exitCode, String out, String err) {
  static Said run(String line) {
    PrintStream stdout = System.out;
    PrintStream stderr = System.err;
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    try {
      System.setOut(new PrintStream(out, true, StandardCharsets.UTF_8));
      System.setErr(new PrintStream(err, true, StandardCharsets.UTF_8));
      int exitCode = WearaidCommand.run(new Termination(), line.strip().split(" +"));
      return new Said(
          exitCode, out.toString(StandardCharsets.UTF_8), err.toString(StandardCharsets.UTF_8));
    } finally {
      System.setOut(stdout);
      System.setErr(stderr);
    }
  }

  static String text(String line) {
    Said said = run(line);
    assertThat(said.exitCode()).as(said.err()).isZero();
    return said.out();
  }

  static JsonNode json(String line) throws IOException {
    String text = text(line + " --json");
    assertThat(text).doesNotContain("NaN", "Infinity");
    return new ObjectMapper().readTree(text);
  }

  static void assertRefused(String line, int exitCode, String remedy) {
    Said said = run(line);
    assertThat(said.exitCode()).isEqualTo(exitCode);
    assertThat(said.out()).isEmpty();
    assertThat(said.err()).hasLineCount(1).contains(remedy);
  }
}
