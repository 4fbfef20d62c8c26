package org.wearaid.daemon.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class StatusTextTest {
  @Test
  void readErrorsOfAnActiveMemberQualifyTheArraysHealth() throws IOException {
    String status =
        """
        {"members": [{"slot": 0, "state": "active", "read_errors": 0},
                     {"slot": 1, "state": "active", "read_errors": 3},
                     {"slot": 2, "state": "failed", "read_errors": 3}]}
        """;
    assertThat(StatusText.of(new ObjectMapper().readTree(status)).lines())
        .filteredOn(line -> line.contains("warning"))
        .singleElement()
        .asString()
        .contains("slot 1");
  }
}
