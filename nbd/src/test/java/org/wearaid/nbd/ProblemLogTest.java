package org.wearaid.nbd;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.slf4j.event.SubstituteLoggingEvent;
import org.slf4j.helpers.MessageFormatter;
import org.slf4j.helpers.SubstituteLogger;
import org.wearaid.block.NoSpaceException;

class ProblemLogTest {
  @Test
  void repeatedFailureIsCountedAndLoggedOnceAMinute() {
    Queue<SubstituteLoggingEvent> events = new ArrayDeque<>();
    AtomicLong nowNanos = new AtomicLong();
    ProblemLog log = new ProblemLog(new SubstituteLogger("", events, false), nowNanos::get);
    for (int second = 0; second < 100; second++) {
      nowNanos.set(TimeUnit.SECONDS.toNanos(second));
      log.requestFailed(Command.WRITE, new IOException("broken"));
    }
    log.requestFailed(Command.WRITE, new NoSpaceException("full"));
    assertThat(events)
        .map(
            event ->
                MessageFormatter.basicArrayFormat(event.getMessage(), event.getArgumentArray()))
        .containsExactly(
            "NBD WRITE failed (1 so far): broken",
            "NBD WRITE failed (61 so far): broken",
            "NBD WRITE failed (1 so far): full");
  }
}
