package org.wearaid.daemon.smart;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import org.wearaid.block.Clock;
import org.wearaid.block.linux.Node;
import org.wearaid.model.wear.FlashType;
import org.wearaid.model.wear.WearReading;
import org.wearaid.model.wear.WearSource;

/**
 * Asks one drive for its wear now and then, on a thread of its own. Any thread may ask what it last
 * learnt, and none ever waits for smartctl.
 */
public final class SmartPoller implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SmartPoller.class);

  /** Every field that is read moves in whole percents. */
  private static final double STEP = 0.01;

  /**
   * How a drive is asked.
   *
   * @param retry the interval after smartctl has failed
   */
  public record Schedule(Smartctl smartctl, Duration interval, Duration retry) {
    /** A percent of wear takes days, and each question can stall a SATA drive's queue. */
    public static final Schedule SYSTEM =
        new Schedule(Smartctl.SYSTEM, Duration.ofMinutes(30), Duration.ofMinutes(5));
  }

  private final Path device;
  private final Node node;
  private final Schedule schedule;
  private final Thread thread;
  private volatile @Nullable WearReading reading;
  private volatile @Nullable String problem;
  private volatile @Nullable Process process;
  private volatile boolean isClosed;

  private SmartPoller(Path device, Node node, Schedule schedule) {
    this.device = device;
    this.node = node;
    this.schedule = schedule;
    this.thread = Thread.ofPlatform().daemon().name("smart").unstarted(this::run);
  }

  /** Believes an answer only while the path leads to that node. */
  public static SmartPoller start(Path device, Node node, Schedule schedule) {
    SmartPoller poller = new SmartPoller(device, node, schedule);
    poller.thread.start();
    return poller;
  }

  /** The last good one, however old; null if there has been none. */
  public @Nullable WearReading reading() {
    return reading;
  }

  /** Why the last question gave no reading; null if it gave one, or none has ended. */
  public @Nullable String problem() {
    return problem;
  }

  private void run() {
    try {
      while (!isClosed) {
        Duration pause = poll();
        // One that is stuck in the kernel cannot be killed, and more of them would only pile up.
        Process last = process;
        if (last != null) {
          last.waitFor();
        }
        Thread.sleep(pause);
      }
    } catch (InterruptedException _) {
      // It was closed.
    }
  }

  /** Returns how long to wait for the next. */
  private Duration poll() {
    try {
      requireSameDrive();
      JsonNode report = schedule.smartctl().ask(device, started -> process = started);
      requireSameDrive();
      SmartWear.Figure<Double> life = SmartWear.of(report).lifeUsed();
      if (life == null) {
        note("the drive does not tell its wear in a known way");
      } else {
        long nowMillis = Clock.SYSTEM.epochMillis();
        reading =
            new WearReading(
                WearSource.SMART, life.value(), STEP, nowMillis, FlashType.ASSUMED, null);
        problem = null;
      }
      return schedule.interval();
    } catch (IOException | RuntimeException e) {
      note(Objects.toString(e.getMessage(), e.toString()));
      return schedule.retry();
    }
  }

  private void requireSameDrive() throws IOException {
    if (!Node.of(device).equals(node)) {
      throw new IOException(device + " now leads to another drive; serve it under a lasting name");
    }
  }

  private void note(String why) {
    if (!isClosed && !why.equals(problem)) {
      LOG.atLevel(reading == null ? Level.INFO : Level.WARN)
          .log("No wear reading of {}: {}", device, why);
    }
    problem = why;
  }

  /** Does not wait. It kills smartctl itself, since the JVM may end before the thread wakes. */
  @Override
  public void close() {
    isClosed = true;
    thread.interrupt();
    Process last = process;
    if (last != null) {
      Smartctl.kill(last);
    }
  }
}
