package org.wearaid.sim.lifetime;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.ArrayStatus;
import org.wearaid.array.CreateOptions;
import org.wearaid.array.Settings;
import org.wearaid.array.VirtualHost;
import org.wearaid.array.Volume;
import org.wearaid.erasure.Level;
import org.wearaid.sim.experiment.Progress;
import org.wearaid.sim.lifetime.Bays.Bay;
import org.wearaid.sim.trace.TraceSummary;

/**
 * Writes to an array until every member that it began with has died.
 *
 * <p>A dead member of a parity array is replaced at once, and rebuilt while no time passes. A
 * mirror's is not. An array that is lost is made anew from the drives that are left and new ones.
 *
 * @param leastDeaths it also goes on until so many drives have died
 */
public record LifetimeExperiment(
    Hardware hardware, Demand demand, Settings settings, int leastDeaths, long seed) {

  private static final int PAGE_BYTES = 4096;
  private static final double DAY_MILLIS = 86_400_000;

  /** Deaths are dated to the step, in which a member is given this share of its size. */
  private static final double STEP_SHARE = 1.0 / 64;

  private static final int FEWEST_STEPS = 1000;
  private static final int MOST_YEARS = 200;
  private static final int SAMPLES_IN_A_LIFE = 400;
  private static final int PROGRESS_STEPS = 1000;

  /** The share of the heap that the drives' flash may take. */
  private static final double HEAP_SHARE = 0.7;

  /** Throws {@link IllegalArgumentException} with the remedy if it cannot be run. */
  public LifetimeExperiment {
    double lifeMillis = DAY_MILLIS * hardware.ratedUserBytes() / demand.bytesPerDay();
    if (lifeMillis < FEWEST_STEPS * leastStepMillis()) {
      throw new IllegalArgumentException(
          "the drives would wear out within minutes; give a lower write rate or more P/E cycles");
    }
    if (lifeMillis > MOST_YEARS * 365 * DAY_MILLIS) {
      throw lastsTooLong();
    }
    // A dead drive is let go only once its replacement is in service.
    double flashBytes =
        (hardware.memberCount() + 1.0) * hardware.spec(0).geometry().flashPages() * PAGE_BYTES;
    if (flashBytes > HEAP_SHARE * Runtime.getRuntime().maxMemory()) {
      throw new IllegalArgumentException(
          "the drives do not fit in memory; give smaller ones, or raise -Xmx in"
              + " WEARAID_JAVA_OPTIONS");
    }
  }

  private static IllegalArgumentException lastsTooLong() {
    return new IllegalArgumentException(
        "the drives would last over %d years; give a higher write rate or fewer P/E cycles"
            .formatted(MOST_YEARS));
  }

  /** The drives' time must outrun the engine's own, so that the array's calendar follows it. */
  private static long leastStepMillis() {
    return 2 * VirtualHost.TICK.toMillis();
  }

  public Lifetime run(Progress progress) throws IOException {
    TraceSummary trace = demand.trace();
    try (TraceLoop loop = trace == null ? null : new TraceLoop(trace, TraceLoop.BATCH_REQUESTS)) {
      return new Run(loop).toTheEnd(progress);
    }
  }

  private final class Run {
    private final SplittableRandom random = new SplittableRandom(seed);
    private final Logbook logbook = new Logbook(hardware.memberCount());
    private final Bays bays;
    private final VirtualHost host;
    private final @Nullable TraceLoop loop;
    private Volume volume;
    private Client client;

    Run(@Nullable TraceLoop loop) throws IOException {
      this.loop = loop;
      bays = new Bays(hardware, random.split(), this::arrayMillis);
      host = new VirtualHost(random.nextLong(), bays);
      volume = create();
      client = new Client(host, volume, random.split(), loop);
    }

    private long arrayMillis() {
      return host.clock().epochMillis();
    }

    private Volume create() throws IOException {
      var options =
          new CreateOptions(CreateOptions.DEFAULT_NAME, hardware.level(), hardware.reserve());
      return host.create(options, settings, bays.all().stream().map(Bay::drive).toList());
    }

    Lifetime toTheEnd(Progress progress) throws IOException {
      double share = Math.min(STEP_SHARE, hardware.peCycles() / (4.0 * FEWEST_STEPS));
      double stepBytes = share * hardware.dataColumns() * hardware.memberBytes();
      double sampleBytes = hardware.ratedUserBytes() / SAMPLES_IN_A_LIFE;
      double unsampledBytes = sampleBytes;
      while (!isOver()) {
        if (unsampledBytes >= sampleBytes) {
          unsampledBytes = 0;
          logbook.sample(bays, volume.wear().separation());
          int lives = Math.max(hardware.memberCount(), leastDeaths);
          progress.at((int) (PROGRESS_STEPS * logbook.livesUsed(lives) / lives), PROGRESS_STEPS);
        }
        unsampledBytes += step(stepBytes);
        if (loop != null && bays.day() > MOST_YEARS * 365) {
          // How much of a trace is overwritten in memory is not known beforehand.
          throw lastsTooLong();
        }
        if (logbook.noteDeaths(bays) || client.hasFailed()) {
          attend();
        }
      }
      logbook.sample(bays, volume.wear().separation());
      logbook.noteTraffic(volume.traffic());
      progress.at(PROGRESS_STEPS, PROGRESS_STEPS);
      return logbook.result((long) client.spanPages() * PAGE_BYTES);
    }

    private boolean isOver() {
      return logbook.areOriginalsDead() && logbook.deathCount() >= leastDeaths;
    }

    /** Returns the bytes that the client wanted to write. */
    private double step(double leastBytes) throws IOException {
      double pagesPerMilli = demand.bytesPerDayOn(bays.day()) / PAGE_BYTES / DAY_MILLIS;
      int pages =
          (int) Math.ceil(Math.max(leastBytes / PAGE_BYTES, pagesPerMilli * leastStepMillis()));
      double millis = pages / pagesPerMilli;
      logbook.noteHeld(millis / DAY_MILLIS * client.write(demand.order(), pages) / pages);
      host.settle();
      bays.advance(Duration.ofNanos(Math.round(millis * 1e6)));
      host.tick();
      return (double) pages * PAGE_BYTES;
    }

    /** Does what an operator would after a death. That takes writes, of which more may die. */
    private void attend() throws IOException {
      do {
        client.flush();
        if (!isLost()) {
          logbook.noteLostPages(client.check());
          rebuild();
        }
        var _ = logbook.noteDeaths(bays);
        if (isLost() && !isOver()) {
          startAnew();
        }
      } while (!isOver() && (logbook.noteDeaths(bays) || (replaces() && !deadBays().isEmpty())));
      if (isLost()) {
        logbook.noteLoss(bays.day());
      }
    }

    private boolean isLost() {
      return volume.status().state() == ArrayStatus.State.FAILED;
    }

    private boolean replaces() {
      return hardware.level() != Level.MIRROR;
    }

    private List<Bay> deadBays() {
      return bays.all().stream().filter(logbook::isDead).toList();
    }

    private void rebuild() throws IOException {
      for (Bay bay : replaces() ? deadBays() : List.<Bay>of()) {
        try {
          volume.replace(bay.slot(), bays.renew(bay.slot()), false);
        } catch (IOException e) {
          if (!isLost()) {
            throw e;
          }
        }
        host.runUntil(() -> volume.upkeep().rebuilds().isEmpty() || isLost());
      }
    }

    private void startAnew() throws IOException {
      if (deadBays().isEmpty()) {
        throw new IOException("the array failed with no drive dead: " + volume.status().problem());
      }
      logbook.noteLoss(bays.day());
      logbook.noteTraffic(volume.traffic());
      for (Volume fresh = null; fresh == null; ) {
        deadBays().forEach(bay -> bays.renew(bay.slot()));
        for (Bay bay : bays.all()) {
          bay.ssd().discard(0, bay.ssd().sizeBytes(), _ -> {});
        }
        try {
          fresh = create();
          volume = fresh;
        } catch (IOException e) {
          if (!logbook.noteDeaths(bays)) {
            throw e;
          }
        }
      }
      client = new Client(host, volume, random.split(), loop);
    }
  }
}
