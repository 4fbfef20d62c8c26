package org.wearaid.daemon.linux;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SupervisorTest {
  @TempDir Path folder;

  @Test
  void aStateReachesAPathAndAnAbstractName() throws IOException {
    for (String name : new String[] {folder + "/a@b", "@wearaid-test-" + UUID.randomUUID()}) {
      try (NotifySocket manager =
          new NotifySocket(name.startsWith("@") ? '\0' + name.substring(1) : name)) {
        new Supervisor(name).send("READY=1");
        assertThat(manager.next()).isEqualTo("READY=1");
      }
    }
  }

  @Test
  void aSocketThatIsWrongStopsNothing() {
    for (String name :
        new String[] {folder + "/none", folder + "/" + "x".repeat(200), "relative"}) {
      Supervisor supervisor = new Supervisor(name);
      assertThatThrownBy(() -> supervisor.send("READY=1"))
          .hasMessageContaining("NOTIFY_SOCKET " + name);
      assertThatCode(() -> supervisor.tell("READY=1")).doesNotThrowAnyException();
    }
  }
}
