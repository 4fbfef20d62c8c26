package org.wearaid.daemon.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class SimulateArrayCommandTest {
  @ParameterizedTest
  @CsvSource({
    "--members=3, mirror",
    "--members=2 --member-size=1M, 16M",
    "--members=2 --member-size=100G, memory",
    "--members=2 --write-rate=0/d, above 0",
    "--members=2 --write-rate=fast, 10G/d",
    "--members=2 --write-rate=1K/d, higher write rate",
    "--members=2 --write-rate=1G/s, lower write rate",
    "--members=2 --initial-wear=95%, 90%",
    "--members=2 --fsi=soon, fsi"
  })
  void whatCannotBeRunIsWrongUsage(String flags, String remedy) {
    StringWriter errors = new StringWriter();
    CommandLine command =
        new CommandLine(new SimulateArrayCommand()).setErr(new PrintWriter(errors));
    assertThat(command.execute(("--level=mirror --pe-cycles=10 " + flags).split(" "))).isEqualTo(2);
    assertThat(errors.toString().lines().findFirst().orElseThrow()).contains(remedy);
  }
}
