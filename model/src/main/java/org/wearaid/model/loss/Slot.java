package org.wearaid.model.loss;

import java.util.SplittableRandom;

/**
 * The drives that one slot holds in turn, as a source of events. Faults come at random times, as
 * many as the drive's fate has. ASSUMED: a drive that outlives its fate draws another. For one
 * thread.
 */
final class Slot {
  private static final double NEVER = Double.POSITIVE_INFINITY;

  /** What can happen in a slot. */
  enum Event {
    BAD_BLOCK,
    BAD_PAGE,
    BAD_CHIP,
    REBUILT,
    /** A new fate or a new drive, with no effect on the data. */
    RENEWED
  }

  private final Scenario scenario;

  // Apart, so that a seed gives the same chips and blocks whatever the workload and the repairs.
  private final SplittableRandom fates;
  private final SplittableRandom pageTimes;

  private double bornHour;
  private double blocksEndHour;
  private int blocksLeft;
  private double blockHour;
  private double pageHour;

  /** The next event that is no bad block or page. */
  private Event turn = Event.RENEWED;

  private double turnHour;
  private boolean turnBringsDrive;

  Slot(Scenario scenario, SplittableRandom seeds) {
    this.scenario = scenario;
    fates = seeds.split();
    pageTimes = seeds.split();
    install(0);
  }

  double nextHour() {
    return Math.min(turnHour, Math.min(blockHour, pageHour));
  }

  /** Makes the event at {@link #nextHour} happen. */
  Event advance() {
    double now = nextHour();
    if (now == blockHour) {
      drawBlock(now);
      return Event.BAD_BLOCK;
    }
    if (now == pageHour) {
      drawPage(now);
      return Event.BAD_PAGE;
    }
    Event event = turn;
    if (event == Event.BAD_CHIP) {
      blockHour = NEVER;
      pageHour = NEVER;
      schedule(Event.REBUILT, now + scenario.rebuildHours(), true);
    } else if (turnBringsDrive) {
      install(now);
    } else {
      drawFate(now);
    }
    return event;
  }

  private void install(double now) {
    bornHour = now;
    drawPage(now);
    drawFate(now);
  }

  private void drawFate(double now) {
    Fate fate = scenario.pool().draw(fates);
    double endHour = now + FieldModel.HOURS;
    double chipHour = fate.badChip() ? now + fates.nextDouble() * FieldModel.HOURS : NEVER;
    double wornHour = bornHour + scenario.usage().lifeHours();
    if (chipHour < wornHour) {
      schedule(Event.BAD_CHIP, chipHour, false);
    } else {
      schedule(Event.RENEWED, Math.min(endHour, wornHour), wornHour <= endHour);
    }
    blocksEndHour = fate.isRuined() ? chipHour : endHour;
    blocksLeft = fate.badBlocks();
    drawBlock(now);
  }

  private void schedule(Event event, double hour, boolean bringsDrive) {
    turn = event;
    turnHour = hour;
    turnBringsDrive = bringsDrive;
  }

  /** The first of the blocks that are left, each at a uniform time. */
  private void drawBlock(double now) {
    blockHour =
        blocksLeft == 0
            ? NEVER
            : now - (blocksEndHour - now) * StrictMath.expm1(-exponential(fates) / blocksLeft--);
  }

  private void drawPage(double now) {
    pageHour = now + scenario.usage().hoursUntil(exponential(pageTimes), now - bornHour);
  }

  /** Kishani, Eq. 3, with the minus sign that it lacks in print. Above 0. */
  private static double exponential(SplittableRandom random) {
    return -StrictMath.log(random.nextDouble(Double.MIN_NORMAL, 1));
  }
}
