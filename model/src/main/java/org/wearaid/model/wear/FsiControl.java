package org.wearaid.model.wear;

/** How dummy writes are dosed to keep wear-outs a failure separation interval apart. */
public enum FsiControl {
  /** By measured wear. */
  CLOSED,
  /** By the workload and the rated endurance alone, as in the warped-mirrors paper. */
  OPEN
}
