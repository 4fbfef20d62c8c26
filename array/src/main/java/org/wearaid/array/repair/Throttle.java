package org.wearaid.array.repair;

import java.util.function.DoubleSupplier;
import org.wearaid.array.agent.Agent;
import org.wearaid.block.Clock;

/**
 * Makes rebuilds, scrubs and the care of resting data yield to clients: while those are busy,
 * repairs keep one commit in flight for their share of the time and rest for the remainder. Owned
 * by the loop's lock, but for {@link #clientCalled}.
 */
public final class Throttle implements Agent {
  static final int MOST_IN_FLIGHT = 4;

  private static final long QUIET_NANOS = 250_000_000;
  private static final double MOST_CREDIT_NANOS = 100e6;
  private static final double MOST_DEBT_NANOS = 1e9;

  private final Clock clock;
  private final DoubleSupplier share;
  private volatile boolean called;
  private long calledNanos;
  private long steppedNanos;
  private double creditNanos;
  private boolean working;

  public Throttle(Clock clock, DoubleSupplier share) {
    this.clock = clock;
    this.share = share;
    this.steppedNanos = clock.nanoTime();
    this.calledNanos = steppedNanos - QUIET_NANOS;
  }

  /** From any thread. */
  public void clientCalled() {
    if (!called) {
      called = true;
    }
  }

  /** Says that a repair has a commit in flight until the next step. */
  public void working() {
    working = true;
  }

  private boolean yields() {
    return steppedNanos - calledNanos < QUIET_NANOS && share.getAsDouble() < 1;
  }

  /** How many commits a repair may have in flight now. */
  public int mostInFlight() {
    return !yields() ? MOST_IN_FLIGHT : creditNanos >= 0 ? 1 : 0;
  }

  @Override
  public int step() {
    long now = clock.nanoTime();
    double earned = (now - steppedNanos) * (share.getAsDouble() - (working ? 1 : 0));
    creditNanos =
        yields() ? Math.clamp(creditNanos + earned, -MOST_DEBT_NANOS, MOST_CREDIT_NANOS) : 0;
    working = false;
    steppedNanos = now;
    if (called) {
      called = false;
      calledNanos = now;
    }
    return 0;
  }
}
