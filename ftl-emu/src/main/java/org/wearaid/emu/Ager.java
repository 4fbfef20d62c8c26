package org.wearaid.emu;

import java.io.IOException;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/**
 * Takes a drive through an {@link Ageing} in short pieces, between which it serves requests. Has no
 * state of its own, and touches the translation layer only through the controller.
 */
final class Ager {
  /** The rated life is worn away in so many steps. */
  private static final int STEPS_IN_A_LIFE = 100;

  private final Ftl ftl;
  private final Controller controller;

  Ager(Ftl ftl, Controller controller) {
    this.ftl = ftl;
    this.controller = controller;
  }

  /** Does at least one piece, and more until {@code pause} says so. Returns what is left. */
  Ageing run(Ageing wanted, BooleanSupplier pause) throws IOException {
    controller.call(() -> ftl.checkCycles(wanted.cycles()));
    int cycles = wanted.cycles();
    while (cycles > 0) {
      cycles -= wearOneStep(cycles);
      if (pause.getAsBoolean()) {
        return new Ageing(cycles, wanted.time(), wanted.powered());
      }
    }
    long millis = wanted.time().toMillis();
    if (wanted.powered()) {
      return new Ageing(0, Duration.ofMillis(live(millis, pause)), true);
    }
    controller.call(() -> ftl.ledger().ageTo(ftl.ledger().ageMillis() + millis));
    return new Ageing(0, Duration.ZERO, false);
  }

  /**
   * Wear shortens the safe period of data that is already there, so each deadline that a step would
   * pass is met before it. Returns the cycles added.
   */
  private int wearOneStep(int cyclesLeft) throws IOException {
    int step =
        controller.get(() -> ftl.ledger().isDead())
            ? cyclesLeft
            : Math.clamp(ftl.spec().cells().peCycles() / STEPS_IN_A_LIFE, 1, cyclesLeft);
    int next = 0;
    while (next != Superblocks.NONE) {
      int first = next;
      next = controller.get(() -> ftl.prepareForWear(first, step));
    }
    controller.call(() -> ftl.addCycles(step));
    return step;
  }

  /** Returns the milliseconds left. */
  private long live(long millis, BooleanSupplier pause) throws IOException {
    long endMillis = controller.get(() -> ftl.ledger().ageMillis()) + millis;
    while (!controller.get(() -> ftl.liveUntil(endMillis, Controller.STEPS_AT_A_TIME))) {
      // What is due at the very end must not be left behind as no time at all.
      long leftMillis = endMillis - controller.get(() -> ftl.ledger().ageMillis());
      if (leftMillis > 0 && pause.getAsBoolean()) {
        return leftMillis;
      }
    }
    return 0;
  }
}
