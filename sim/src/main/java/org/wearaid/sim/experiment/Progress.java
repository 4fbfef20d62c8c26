package org.wearaid.sim.experiment;

/** Hears how far an experiment has come, on the experiment's thread. */
@FunctionalInterface
public interface Progress {
  Progress IGNORED = (_, _) -> {};

  void at(int stepsDone, int stepCount);
}
