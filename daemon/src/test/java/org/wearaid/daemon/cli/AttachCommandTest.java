package org.wearaid.daemon.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.wearaid.array.Settings;
import picocli.CommandLine;

class AttachCommandTest {
  private static Duration timeout(String... flags) {
    return CommandLine.populateCommand(new AttachCommand(), flags).timeout;
  }

  @Test
  void theKernelOutwaitsTwoHungMembersButNeverWaitsForEver() {
    assertThat(timeout()).isGreaterThan(Settings.DEFAULT.memberTimeout().multipliedBy(2));
    assertThat(timeout("--timeout=10m")).hasMinutes(10);
    for (String wrong : List.of("0s", "0.5s", "25h")) {
      assertThatThrownBy(() -> timeout("--timeout=" + wrong)).hasMessageContaining("from 1s to 1d");
    }
  }
}
