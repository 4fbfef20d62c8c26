package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wearaid.array.PowerCutRun.Event;
import org.wearaid.block.testing.Programs;
import org.wearaid.erasure.Level;

/**
 * The property {@code seconds} makes it a soak. A seed repeats the arrays, but not the races. Two
 * in three have a cache.
 */
class SoakTest {
  private static final long SECONDS = Long.getLong("seconds", 3);
  private static final long FIRST_SEED = Long.getLong("seed", 1);
  private static final long LIFE_SECONDS = Math.min(SECONDS, 30);
  private static final List<Level> LEVELS =
      List.of(Level.STRIPE, Level.RAID6, Level.RAID5, Level.MIRROR, Level.PMDS);

  @Test
  void invariantsHoldOnRealThreadsWithSeveralConnections(@TempDir Path folder) throws IOException {
    Programs.require("nbdcopy");
    Map<Event, Long> counts = new TreeMap<>();
    long requests = 0;
    for (long seed = FIRST_SEED; (seed - FIRST_SEED) * LIFE_SECONDS < SECONDS; seed++) {
      Level level = LEVELS.get(Math.floorMod(seed, LEVELS.size()));
      try (ThreadedWorld world = new ThreadedWorld(seed)) {
        requests +=
            new SoakRun(
                    world,
                    level,
                    seed % 3 != 0,
                    folder.resolve("nbd"),
                    e -> counts.merge(e, 1L, Long::sum))
                .run(Duration.ofSeconds(LIFE_SECONDS));
      } catch (AssertionError | IOException | RuntimeException e) {
        throw new AssertionError("seed %d, %s: %s".formatted(seed, level, e), e);
      }
    }

    System.out.println("no invariant was broken in " + requests + " requests: " + counts);
    if (SECONDS >= 600) {
      assertThat(counts)
          .containsKeys(
              Event.IN_RECOVERY,
              Event.IN_REBUILD,
              Event.MEMBER_DIED,
              Event.MEMBER_HUNG,
              Event.MEMBER_CORRUPTED,
              Event.MEMBER_RETURNED,
              Event.MEMBER_REPLACED,
              Event.OUTAGE_OUTLIVED,
              Event.WITH_DIRTY_PAGES,
              Event.AFTER_WRITE_BACK);
      assertThat(requests).isPositive();
    }
  }
}
