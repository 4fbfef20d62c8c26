package org.wearaid.sim.plan;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.Projection;
import org.wearaid.erasure.Level;
import org.wearaid.model.level.Redundancy;
import org.wearaid.model.loss.ClosedForm;
import org.wearaid.model.loss.DrivePool;
import org.wearaid.model.loss.Scenario;
import org.wearaid.model.loss.Shape;
import org.wearaid.sim.plan.Plan.Choice;
import org.wearaid.sim.plan.Plan.Refusal;

/**
 * Works out every level in closed form, and recommends the largest volume that is safe enough.
 * Immutable.
 */
public final class Planner {
  /**
   * Write rates grow, so an interval is advised for wear-outs within so many missions. Volumes fill
   * up too, so it is also advised if a full one would wear out within one.
   */
  public static final int FSI_MISSIONS = 2;

  private static final Comparator<Choice> RISK = Comparator.comparingDouble(Choice::lossChance);

  private final Conditions conditions;
  private final String name;
  private final @Nullable Duration fsi;
  private final DrivePool pool;

  /** With a null {@code fsi} no interval is priced. */
  public Planner(Conditions conditions, String name, @Nullable Duration fsi) {
    this.conditions = conditions;
    this.name = name;
    this.fsi = fsi;
    // A pool's seed moves its figures by well under 1%, so a plan takes none.
    pool = DrivePool.of(conditions.drives().model(), 1);
  }

  /** Throws {@link IllegalArgumentException} if no level is possible. */
  public Plan plan(double mostLossChance) {
    if (!(mostLossChance > 0 && mostLossChance <= 1)) {
      throw new IllegalArgumentException("give an accepted chance of loss above 0% and up to 100%");
    }
    List<Choice> choices = new ArrayList<>();
    List<Refusal> refusals = new ArrayList<>();
    for (Redundancy each : Redundancy.values()) {
      Level level = Level.valueOf(each.name());
      Projection array;
      double fill;
      try {
        array = conditions.array(name, level);
        fill = conditions.load().fillOf(array);
      } catch (IllegalArgumentException e) {
        refusals.add(new Refusal(level, Objects.toString(e.getMessage())));
        continue;
      }
      choices.add(choice(level, array, fill));
    }
    if (choices.isEmpty()) {
      // That of a stripe, which asks the least.
      throw new IllegalArgumentException(refusals.getFirst().reason());
    }
    // Where loss is certain at every level, the last has the most redundancy.
    Choice safest = Collections.min(choices.reversed(), RISK);
    Choice best =
        choices.stream()
            .filter(choice -> choice.lossChance() <= mostLossChance)
            .max(Comparator.comparingLong(Choice::volumeBytes).thenComparing(RISK.reversed()))
            .orElse(safest);
    double missionDays = Conditions.hours(conditions.mission()) / 24;
    boolean wearsOut =
        best.wearOutDays() <= FSI_MISSIONS * missionDays || best.fullWearOutDays() <= missionDays;
    return new Plan(
        List.copyOf(choices),
        List.copyOf(refusals),
        best,
        best.lossChance() <= mostLossChance,
        wearsOut && best.separation() != null);
  }

  /** Of a level that the plan has, by a day. */
  public double lossChance(Choice choice, double day) {
    Scenario whole = scenario(choice.level(), choice.amplification().total());
    return new ClosedForm(whole.until(24 * day)).chance();
  }

  /** Of a level that the plan has, at another fill. */
  public double amplification(Choice choice, double fill) {
    return conditions.array(name, choice.level()).amplification(fill).total();
  }

  private Choice choice(Level level, Projection array, double fill) {
    Drives drives = conditions.drives();
    Projection.Amplification amplification = array.amplification(fill);
    double bytesPerDay = conditions.memberBytesPerDay(amplification.total());
    double daysLeft = Math.max(0, 1 - drives.lifeUsed()) * drives.enduranceBytes() / bytesPerDay;
    return new Choice(
        level,
        array.volumeBytes(),
        fill,
        amplification,
        array.amplification(1).total(),
        daysLeft,
        new ClosedForm(scenario(level, amplification.total())).chance(),
        fsi == null || level == Level.STRIPE
            ? null
            : FsiCost.of(
                Redundancy.valueOf(level.name()),
                drives,
                daysLeft,
                bytesPerDay,
                Conditions.hours(fsi) / 24));
  }

  /** Random writes leave live pages in every segment, whatever the fill. */
  private Scenario scenario(Level level, double amplification) {
    Drives drives = conditions.drives();
    Shape shape = Shape.of(Redundancy.valueOf(level.name()), drives.count(), drives.sizeBytes(), 1);
    return conditions.scenario(shape, pool, amplification);
  }
}
