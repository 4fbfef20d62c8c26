package org.wearaid.sim.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.wearaid.array.CreateOptions;
import org.wearaid.array.Drive;
import org.wearaid.array.Projection;
import org.wearaid.array.Settings;
import org.wearaid.array.VirtualHost;
import org.wearaid.array.Volume;
import org.wearaid.emu.EmulatedSsd;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Preset;
import org.wearaid.erasure.Level;

/** Holds what a plan predicts to the real engine on emulated drives. */
class ProjectionTest {
  private static final long MEMBER_BYTES = 64 << 20;
  private static final int PAGE_BYTES = 4096;

  private final VirtualHost host = new VirtualHost(1, _ -> null);
  private final MemorySegment page = Arena.ofAuto().allocate(PAGE_BYTES, PAGE_BYTES).fill((byte) 1);

  @Test
  void uniformWritesCostWhatIsPredicted() throws IOException {
    int members = 3;
    double fill = 0.85;
    CreateOptions options = new CreateOptions("volume", Level.RAID5, CreateOptions.DEFAULT_RESERVE);
    List<Drive> drives = new ArrayList<>();
    for (int slot = 0; slot < members; slot++) {
      DriveSpec spec = DriveSpec.builder(MEMBER_BYTES, Preset.MLC).seed(slot).build();
      drives.add(new Drive("drive" + slot, EmulatedSsd.inMemory(spec, host.clock())));
    }
    Volume volume = host.create(options, Settings.DEFAULT, drives);
    Projection projection = new Projection(options, members, MEMBER_BYTES);
    assertThat(projection.volumeBytes()).isEqualTo(volume.sizeBytes());

    int pages = (int) (fill * volume.sizeBytes() / PAGE_BYTES);
    SplittableRandom random = new SplittableRandom(1);
    write(volume, IntStream.range(0, pages));
    write(volume, random.ints(pages, 0, pages));
    long before = volume.traffic().totalBytes();
    write(volume, random.ints(pages, 0, pages));

    double measured = (volume.traffic().totalBytes() - before) / ((double) pages * PAGE_BYTES);
    assertThat(projection.amplification(fill).total()).isCloseTo(measured, withinPercentage(5));
  }

  private void write(Volume volume, IntStream pages) {
    pages.forEach(
        number -> {
          CompletableFuture<Boolean> written = new CompletableFuture<>();
          volume.write(
              (long) number * PAGE_BYTES, page, failure -> written.complete(failure == null));
          host.runUntil(written::isDone);
          assertThat(written.join()).isTrue();
        });
  }
}
