package org.wearaid.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.wearaid.emu.EmulatedSsd;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Preset;
import org.wearaid.erasure.Level;

class KilledRebuildIT extends RepairRig {
  @Test
  void aRebuildGoesOnAfterKillNine() throws IOException {
    List<Path> members = array(Level.MIRROR, 2);
    Served daemon = start("serve", "--real-latency", members);
    Path image = store(daemon, 16 * MIB);
    ask("fail", request().put("slot", 1));

    // It takes 8 s to fill, so that the kill comes in the middle.
    Path slow = folder.resolve("slow");
    EmulatedSsd.create(
        slow, DriveSpec.builder(64 * MIB, Preset.MLC).chips(1).programMicros(2000).build());
    ask("replace", request().put("slot", 1).put("drive", slow.toString()));
    Await.until(() -> now().at("/rebuilds/0/done_bytes").asLong() > 0);
    daemon.close();
    assertThat(json(wearaid("inspect", "--json", slow)).path("role").asText())
        .isEqualTo("rebuilding");

    daemon = start("serve", members.get(0), slow);
    Await.until(() -> now().path("state").asText().equals("healthy"));
    JsonNode scrub = scrub();
    assertThat(scrub.path("repaired_pages").asLong(-1)).as("%s", scrub).isZero();
    ask("fail", request().put("slot", 0));
    assertHolds(daemon, image);
  }
}
