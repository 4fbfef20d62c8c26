package org.wearaid.sim.lifetime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.array.Settings;
import org.wearaid.array.VirtualHost;
import org.wearaid.erasure.Level;
import org.wearaid.sim.experiment.Progress;
import org.wearaid.sim.lifetime.Demand.Order;
import org.wearaid.sim.trace.Trace;
import org.wearaid.sim.trace.TraceSummary;

class TraceLoopTest {
  /** Its pages are 10, 11, 12, 500 and 501. */
  private static final String TRACE =
      """
      /a write 2048000 8192
      /a read 40960 4096
      /a write 45057 4096
      /a trim 0 1048576
      /a trim 8192000 4096
      """;

  @TempDir Path folder;

  private TraceSummary summary(String text) throws IOException {
    return TraceSummary.of(Trace.open(Files.writeString(folder.resolve("t"), text), null));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 100})
  void passesAreAlikeWhateverTheBatch(int batchRequests) throws IOException {
    StringBuilder runs = new StringBuilder();
    try (TraceLoop loop = new TraceLoop(summary(TRACE), batchRequests)) {
      for (int i = 0; i < 18; i++) {
        int count = loop.isTrim() ? loop.pageCount() : 1;
        runs.append(loop.isTrim() ? 't' : 'w').append(loop.firstPage() + "+" + count);
        runs.append(loop.take(count) ? '\n' : ' ');
      }
    }
    assertThat(runs).hasToString("w3+1 w4+1 w1+1 w2+1 t0+3 t5+0\n".repeat(3));
  }

  @Test
  void aTraceThatShrinksIsReported() throws IOException {
    TraceSummary summary = summary(TRACE);
    Files.writeString(summary.trace().file(), "/a write 0 512\n");
    assertThatIOException()
        .isThrownBy(() -> new TraceLoop(summary, 4))
        .withMessageContaining("changed");
  }

  @Test
  void aTraceOfOnePageStillReachesTheDrives() throws IOException {
    TraceSummary trace = summary("/a write 0 4096\n");
    Hardware hardware = Hardware.of(Level.MIRROR, 2, VirtualHost.SMALLEST_MEMBER_BYTES, 10);
    Demand demand =
        new Demand(Order.RANDOM, hardware.ratedUserBytes() / 1000, Double.POSITIVE_INFINITY, trace);
    Lifetime life =
        new LifetimeExperiment(hardware, demand, Settings.DEFAULT, 0, 1).run(Progress.IGNORED);
    assertThat(life.failures().getFirst().day()).isLessThan(1000);
  }
}
