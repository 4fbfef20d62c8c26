package org.wearaid.model.mttdl;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.wearaid.model.amplification.CleaningCost;
import org.wearaid.model.amplification.CleaningPolicy;
import org.wearaid.model.amplification.LogCost;
import org.wearaid.model.level.Redundancy;

/**
 * An array whose drives wear until it loses data: a chain for each step of wear, as in Moon's
 * section 3.3. No drive is retired at a rated life, and a replacement counts as worn like the rest.
 * Immutable.
 */
final class WearingArray {
  private static final CleaningCost GREEDY = new CleaningCost(CleaningPolicy.GREEDY, 128);
  private static final int PAGE_BYTES = 4096;
  private static final double STEP_CYCLES = 10;

  /** Where the sum ends: a chance of e^-40 that nothing is lost yet. */
  private static final double LAST_HAZARD = 40;

  /** Only a page that is rewritten many times a second gets this far; its error rates are at 1. */
  private static final double MOST_CYCLES = 1e6;

  private final Redundancy level;
  private final boolean inPlace;
  private final int members;
  private final Device device;
  private final Duty duty;
  private final Interpretation interpretation;
  private final double storedBytes;
  private final double parityWrites;
  private final double cleaning;

  /** Client writes of a page in a day, parity counted as pages. */
  private final double pageWrites;

  private final PageChain page;

  /** Throws {@link IllegalArgumentException} unless the data {@link #fits}. */
  WearingArray(
      Redundancy level,
      Placement placement,
      int members,
      Device device,
      Duty duty,
      Interpretation interpretation) {
    if (!fits(level, members, device, duty)) {
      level.check(members);
      throw new IllegalArgumentException("the data leaves the cleaner no room; give a lower fill");
    }
    this.level = level;
    this.members = members;
    this.device = device;
    this.duty = duty;
    this.interpretation = interpretation;
    storedBytes = duty.dataBytes() * level.expansion(members);
    inPlace = placement == Placement.IN_PLACE;
    parityWrites =
        inPlace ? level.inPlaceWrites(members, duty.writePages()) : level.expansion(members);
    double used = storedBytes / device.flashBytes();
    cleaning = inPlace ? GREEDY.uniform(1 / used - 1) : LogCost.cleaning(used);
    pageWrites = duty.writeBytesPerDay() * parityWrites / storedBytes;
    double reads =
        duty.writeBytesPerDay() * duty.readsPerWrite() / storedBytes + 1 / duty.scrubDays();
    double rewrites = interpretation.writesClear() ? pageWrites * cleaning : 0;
    page = new PageChain(device.ecc(), device.thresholdBits(), reads, rewrites);
  }

  /** Whether the level can have so many members, and leaves 1% of their flash free. */
  static boolean fits(Redundancy level, int members, Device device, Duty duty) {
    return level.fits(members)
        && duty.dataBytes() * level.expansion(members) <= 0.99 * device.flashBytes();
  }

  /** Pages given to the drives or the log for each that a client writes: Eq. 3.18. */
  double parityWrites() {
    return parityWrites;
  }

  /** By the drives' own cleaners, or by the log's. */
  double cleaning() {
    return cleaning;
  }

  /** Until the array first loses anything: Eq. 3.3. */
  Survival survival() {
    ArrayChain array =
        new ArrayChain(
            level,
            members,
            storedBytes / PAGE_BYTES,
            device.failuresPerYear() / 365,
            1 / device.rebuildDays(),
            page.readRate() + pageWrites);
    return follow(array::lossRate, this::amplification);
  }

  /** The mean life of one page: Eq. 2.3. */
  double pageDays() {
    return follow(rate -> rate, this::amplification).meanDays();
  }

  /** The same if only clients wore the flash: the reference of section 2.3.1.1. */
  double unamplifiedPageDays() {
    return follow(rate -> rate, _ -> 1).meanDays();
  }

  private PageChain.Rates pageRates(double cycles) {
    return page.at(Device.errorsPerBitDay(cycles, duty.writeBytesPerDay() / duty.dataBytes()));
  }

  /** Eqs. 3.16 and 3.20. A drive's write-backs do not pass through the log's cleaner. */
  private double amplification(double cycles) {
    double writeBacks = pageRates(cycles).writeBackRate() * storedBytes / duty.writeBytesPerDay();
    return parityWrites * cleaning + writeBacks * (inPlace ? cleaning : 1);
  }

  private Survival follow(DoubleUnaryOperator lossRate, DoubleUnaryOperator amplification) {
    double clientCyclesPerDay = duty.writeBytesPerDay() / device.flashBytes();
    List<Survival.Step> steps = new ArrayList<>();
    double factor = amplification.applyAsDouble(0);
    double day = 0;
    double hazard = 0;
    while (hazard < LAST_HAZARD) {
      double days = STEP_CYCLES / (factor * clientCyclesPerDay);
      double cycles;
      if (interpretation.accumulatesWear()) {
        cycles = STEP_CYCLES * (steps.size() + 0.5);
        factor = amplification.applyAsDouble(cycles);
      } else {
        // Write-back is taken at the wear that all other writes have caused.
        double clientCycles = (day + days / 2) * clientCyclesPerDay;
        factor = amplification.applyAsDouble(clientCycles * parityWrites * cleaning);
        cycles = clientCycles * factor;
      }
      if (cycles > MOST_CYCLES) {
        throw new IllegalArgumentException(
            "pages are rewritten too often for the model; give more data or fewer writes");
      }
      double rate = lossRate.applyAsDouble(pageRates(cycles).lossRate());
      steps.add(new Survival.Step(days, rate, factor));
      hazard += rate * days;
      day += days;
    }
    return new Survival(steps);
  }
}
