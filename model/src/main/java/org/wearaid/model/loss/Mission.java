package org.wearaid.model.loss;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/**
 * One array from new to the end of its mission, event by event: Kishani, Figure 5. Faults only pile
 * up between repairs, so they are judged when a scrub, a rebuild or the mission ends. A scrub takes
 * no time, and is left out while a member is down. A lost array is restored and goes on. For one
 * thread.
 */
final class Mission {
  private final Scenario scenario;
  private final Shape shape;
  private final List<Judge> judges;
  private final List<Damage> damages;
  private final SplittableRandom places;
  private final Slot[] slots;
  private final Faults faults = new Faults();
  private int down;

  /** Infinite while a scrub would find nothing. */
  private double scrubHour = Double.POSITIVE_INFINITY;

  /** Every judge sees the same history. */
  Mission(Scenario scenario, List<Judge> judges, SplittableRandom seeds) {
    this.scenario = scenario;
    this.shape = scenario.shape();
    this.judges = judges;
    damages = judges.stream().map(_ -> new Damage()).toList();
    places = seeds.split();
    slots = new Slot[shape.members()];
    Arrays.setAll(slots, _ -> new Slot(scenario, seeds));
  }

  /** Returns what each judge found. */
  List<Damage> run() {
    while (true) {
      int member = nextMember();
      double hour = slots[member].nextHour();
      if (scrubHour < Math.min(hour, scenario.missionHours())) {
        if (down == 0) {
          repair(scrubHour);
        }
        scrubHour = Double.POSITIVE_INFINITY;
      }
      if (hour >= scenario.missionHours()) {
        repair(scenario.missionHours());
        return damages;
      }
      switch (slots[member].advance()) {
        case BAD_BLOCK -> strike(member, true, hour);
        case BAD_PAGE -> strike(member, false, hour);
        case BAD_CHIP -> fail(member, hour);
        case REBUILT -> {
          repair(hour);
          down &= ~(1 << member);
        }
        case RENEWED -> {}
      }
    }
  }

  private int nextMember() {
    int next = 0;
    double soonest = Double.POSITIVE_INFINITY;
    for (int member = 0; member < slots.length; member++) {
      double hour = slots[member].nextHour();
      if (hour < soonest) {
        soonest = hour;
        next = member;
      }
    }
    return next;
  }

  private void strike(int member, boolean isBlock, double hour) {
    if (shape.fill() < 1 && places.nextDouble() >= shape.fill()) {
      return;
    }
    long spanRow = places.nextLong(shape.usedSpans()) * shape.spanRows();
    int offset = places.nextInt(isBlock ? shape.interleave() : shape.spanRows());
    faults.add(member, spanRow + offset, isBlock);
    scrubHour = (Math.floor(hour / scenario.scrubHours()) + 1) * scenario.scrubHours();
  }

  private void fail(int member, double hour) {
    boolean wasLost = isArrayLost();
    down |= 1 << member;
    if (!wasLost && isArrayLost()) {
      damages.forEach(damage -> damage.loseArray(hour));
    }
  }

  private boolean isArrayLost() {
    return shape.level().loses(shape.members(), down);
  }

  private void repair(double hour) {
    if (!isArrayLost() && shape.level().loses(shape.members(), down | faults.members())) {
      faults.sortByRow();
      for (int i = 0; i < judges.size(); i++) {
        judges.get(i).inspect(faults, down, hour, damages.get(i));
      }
    }
    faults.clear();
    scrubHour = Double.POSITIVE_INFINITY;
  }
}
