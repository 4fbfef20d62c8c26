package org.wearaid.daemon.emu;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.time.Duration;
import org.wearaid.emu.Ageing;
import org.wearaid.sim.experiment.Progress;

/**
 * Ages a drive by one short order after another. So there is progress to show, and a daemon stops
 * ageing soon after the command that asked for it has ended.
 *
 * @param slice about how long each order takes
 */
public record AgeingRun(DriveAddress address, Ageing ageing, Duration slice) {
  private static final Duration USUAL_SLICE = Duration.ofMillis(250);
  private static final int PERCENT = 100;

  /** The drive's info at the end, and by how many its unreadable pages have grown. */
  public record Outcome(JsonNode info, int newlyUnreadablePages) {}

  public AgeingRun(DriveAddress address, Ageing ageing) {
    this(address, ageing, USUAL_SLICE);
  }

  public Outcome run(Progress progress) throws IOException {
    try (DriveLink link = address.link()) {
      progress.at(0, PERCENT);
      JsonNode before = link.carryOut(DriveOrder.countUnreadablePages());
      Ageing left = ageing;
      while (!left.isEmpty()) {
        left = DriveOrder.left(link.carryOut(DriveOrder.age(left, slice)));
        progress.at(percentDone(left), PERCENT);
      }
      JsonNode after = link.carryOut(DriveOrder.countUnreadablePages());
      return new Outcome(after, Math.max(0, unreadablePages(after) - unreadablePages(before)));
    }
  }

  private static int unreadablePages(JsonNode answer) {
    return answer.path(DriveOrder.UNREADABLE_PAGES).asInt();
  }

  /** Wear and time count half each, if there are both. */
  private int percentDone(Ageing left) {
    int parts = (ageing.cycles() > 0 ? 1 : 0) + (ageing.time().isZero() ? 0 : 1);
    double partsLeft =
        (double) left.cycles() / Math.max(1, ageing.cycles())
            + (double) left.time().toMillis() / Math.max(1, ageing.time().toMillis());
    return (int) (PERCENT * (1 - partsLeft / parts));
  }
}
