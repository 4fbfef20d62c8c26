package org.wearaid.array.tier.admit;

import org.wearaid.model.tier.TierLoad;

/** A gate's load, of which the past counts ever less (Eq. 12). It leaves no garbage. */
final class FadingLoad {
  private final Gate gate;
  private final double[] counted = new double[6];
  private final double[] faded = new double[6];

  FadingLoad(Gate gate) {
    this.gate = gate;
  }

  /** Keeps this share of the past, and adds what the gate has seen since. */
  void advance(double keptShare) {
    TierLoad now = gate.load();
    store(now.plus(-1, load(counted)).plus(keptShare, load(faded)), faded);
    store(now, counted);
  }

  /** With all that the gate has seen since the last advance. */
  TierLoad get() {
    return gate.load().plus(-1, load(counted)).plus(1, load(faded));
  }

  private static TierLoad load(double[] parts) {
    return new TierLoad(parts[0], parts[1], parts[2], parts[3], parts[4], parts[5]);
  }

  private static void store(TierLoad load, double[] parts) {
    parts[0] = load.readHits();
    parts[1] = load.readMisses();
    parts[2] = load.fills();
    parts[3] = load.cachedWrites();
    parts[4] = load.bypassedWrites();
    parts[5] = load.writeBacks();
  }
}
