package org.wearaid.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.wearaid.block.testing.Programs;
import org.wearaid.block.testing.Run;

/** The steps are in a script, which also runs in a guest whose kernel has an NBD client. */
class AttachIT extends EndToEnd {
  @Test
  void ext4AndXfsSurviveTrimsRestartsAndAKill() throws IOException {
    assumeTrue(
        Stream.of("/dev/fuse", "/dev/loop-control").map(Path::of).allMatch(Files::isWritable),
        "attaching needs root");
    Stream.of("mkfs.ext4", "mkfs.xfs", "sfdisk").forEach(Programs::require);
    Run run = Run.of(inFolder(CHECKOUT.resolve("scripts/check-attach"), "fuse"));
    assertThat(run.succeeded().out()).endsWith("Passed.\n");
  }
}
