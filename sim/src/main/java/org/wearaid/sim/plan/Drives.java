package org.wearaid.sim.plan;

import org.wearaid.model.loss.FieldModel;

/**
 * The equal drives that an array is to be made of.
 *
 * @param enduranceBytes what each takes in its rated life
 * @param lifeUsed the share of that which is spent already
 * @param model whose bad chips and blocks they are taken to have
 */
public record Drives(
    int count, long sizeBytes, double enduranceBytes, double lifeUsed, FieldModel model) {
  public Drives {
    if (!(enduranceBytes >= sizeBytes)) {
      throw new IllegalArgumentException("give an endurance of at least one filling of a drive");
    }
  }
}
