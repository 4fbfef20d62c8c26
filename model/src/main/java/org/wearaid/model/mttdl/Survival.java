package org.wearaid.model.mttdl;

import java.util.List;
import java.util.function.ToDoubleFunction;

/** How long data lasts, when its rate of loss is constant within each step of time. */
public record Survival(List<Step> steps) {
  /**
   * A stretch of time.
   *
   * @param lossRate a day
   * @param amplification flash writes for each client write
   */
  public record Step(double days, double lossRate, double amplification) {}

  public Survival {
    steps = List.copyOf(steps);
  }

  /** Until the first loss: Moon, Eqs. 2.3 and 3.3. */
  public double meanDays() {
    return overLife(_ -> 1);
  }

  public double meanAmplification() {
    return overLife(Step::amplification) / meanDays();
  }

  public double chanceOfLossBy(double day) {
    double hazard = 0;
    double left = day;
    for (Step step : steps) {
      hazard += step.lossRate() * Math.clamp(left, 0, step.days());
      left -= step.days();
    }
    return -Math.expm1(-hazard);
  }

  /** The integral of a figure, weighted by the chance that nothing is lost yet. */
  private double overLife(ToDoubleFunction<Step> figure) {
    double hazard = 0;
    double sum = 0;
    for (Step step : steps) {
      double added = step.lossRate() * step.days();
      double lived = added < 1e-12 ? step.days() : -Math.expm1(-added) / step.lossRate();
      sum += Math.exp(-hazard) * lived * figure.applyAsDouble(step);
      hazard += added;
    }
    return sum;
  }
}
