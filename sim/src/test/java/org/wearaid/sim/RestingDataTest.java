package org.wearaid.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.wearaid.array.CreateOptions;
import org.wearaid.array.Drive;
import org.wearaid.array.Settings;
import org.wearaid.array.VirtualHost;
import org.wearaid.array.Volume;
import org.wearaid.block.Completion;
import org.wearaid.emu.Counter;
import org.wearaid.emu.DriveInfo;
import org.wearaid.emu.EmulatedSsd;
import org.wearaid.emu.VirtualClock;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Preset;
import org.wearaid.erasure.Level;
import org.wearaid.model.wear.RetentionPolicy;

/**
 * The real engine on worn emulated drives, with mostly cold data. The property {@code member-mib}
 * gives larger ones.
 */
class RestingDataTest {
  private static final int PAGE = 4096;
  private static final long MEMBER_BYTES = Long.getLong("member-mib", 16) << 20;
  private static final int MEMBERS = 4;
  private static final int DAYS = 4 * 365;

  /** The share of the pages that is hot, and the share of the volume written to them each day. */
  private static final double HOT_SHARE = 0.05;

  private static final double DAILY_SHARE = 0.002;

  private record Outcome(long flashBytes, long uncorrectableReads, int lostPages) {}

  private final List<EmulatedSsd> ssds = new ArrayList<>();
  private final MemorySegment page = Arena.ofAuto().allocate(PAGE, PAGE);
  private VirtualHost host;
  private Volume volume;
  private long[] numbers;

  @Test
  void incrementalRedundancyWritesUnderHalfOfWhatScrubbingDoesAndLosesNoMore() throws IOException {
    Outcome none = run(RetentionPolicy.NONE);
    Outcome scrub = run(RetentionPolicy.SCRUB);
    Outcome incremental = run(RetentionPolicy.INCREMENTAL);

    assertThat(none.lostPages()).isPositive();
    assertThat(incremental.lostPages()).isLessThanOrEqualTo(scrub.lostPages()).isZero();
    assertThat(incremental.flashBytes()).isLessThanOrEqualTo(scrub.flashBytes() / 2);
  }

  private Outcome run(RetentionPolicy policy) throws IOException {
    VirtualClock time = new VirtualClock();
    create(policy, time);
    numbers = new long[(int) (0.5 * volume.sizeBytes() / PAGE)];
    IntStream.range(0, numbers.length).forEach(this::write);
    long filledBytes = sum(DriveInfo::flashBytesWritten);

    SplittableRandom random = new SplittableRandom(1);
    for (int day = 0; day < DAYS; day++) {
      for (int i = 0; i < DAILY_SHARE * volume.sizeBytes() / PAGE; i++) {
        write(random.nextInt((int) (HOT_SHARE * numbers.length)));
      }
      assertThat(call(volume::flush)).isTrue();
      time.advance(Duration.ofDays(1));
      host.tick();
      host.runUntil(() -> volume.retention().dueSegments() == 0);
    }

    long flashBytes = sum(DriveInfo::flashBytesWritten) - filledBytes;
    Duration safePeriod = volume.retention().safePeriod();
    int lost = (int) IntStream.range(0, numbers.length).filter(this::isLost).count();
    var outcome =
        new Outcome(flashBytes, sum(info -> info.count(Counter.UNCORRECTABLE_READS)), lost);
    System.out.printf(
        "%s, %d pages, safe period %d days: %s%n",
        policy, numbers.length, safePeriod.toDays(), outcome);
    return outcome;
  }

  private void create(RetentionPolicy policy, VirtualClock time) throws IOException {
    ssds.clear();
    List<Drive> drives = new ArrayList<>();
    for (int slot = 0; slot < MEMBERS; slot++) {
      DriveSpec spec =
          DriveSpec.builder(MEMBER_BYTES, Preset.TLC).peCycles(15_000).seed(slot).build();
      ssds.add(EmulatedSsd.inMemory(spec, time));
      ssds.getLast().addCycles(12_000);
      drives.add(new Drive(Integer.toString(slot), ssds.getLast()));
    }
    host = new VirtualHost(1, path -> ssds.get(Integer.parseInt(path)).info().reading(0));
    var options = new CreateOptions("test", Level.RAID5, 0.3);
    volume = host.create(options, Settings.DEFAULT.withRetention(policy), drives);
  }

  private long sum(ToLongFunction<DriveInfo> figure) {
    return ssds.stream().map(EmulatedSsd::info).mapToLong(figure).sum();
  }

  private void write(int index) {
    numbers[index] += index + 1;
    page.set(ValueLayout.JAVA_LONG, 0, numbers[index]);
    assertThat(call(done -> volume.write((long) index * PAGE, page, done))).isTrue();
  }

  private boolean isLost(int index) {
    if (!call(done -> volume.read((long) index * PAGE, page, done))) {
      return true;
    }
    assertThat(page.get(ValueLayout.JAVA_LONG, 0)).isEqualTo(numbers[index]);
    return false;
  }

  private boolean call(Consumer<Completion> request) {
    CompletableFuture<Boolean> succeeded = new CompletableFuture<>();
    request.accept(failure -> succeeded.complete(failure == null));
    host.runUntil(succeeded::isDone);
    return succeeded.join();
  }
}
