package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Locale;
import org.wearaid.model.loss.DrivePool;
import org.wearaid.model.loss.Estimate;
import org.wearaid.model.loss.Losses;
import org.wearaid.sim.plan.LossStudy;
import org.wearaid.sim.plan.LossStudy.Outcome;
import org.wearaid.sim.plan.LossStudy.Variation;

/** The keys of {@code model data-loss}. Add keys; never rename or drop one. */
final class DataLossJson {
  private DataLossJson() {}

  static ObjectNode of(DataLossOutput output) {
    LossStudy study = output.study();
    LossStudy.Result result = output.result();
    ObjectNode json = new ConditionsOutput(output.given()).json();
    json.put("placement", study.placement().word())
        .put("pages_per_block", study.blockPages())
        .put("interleave", study.interleave())
        .put("missions", study.missions())
        .put("seed", study.seed());
    DrivePool.Census pool = result.pool();
    json.putObject("pool")
        .put("drives", pool.drives())
        .put("with_bad_blocks", pool.withBadBlocks())
        .put("median_bad_blocks", pool.medianBlocks())
        .put("mean_bad_blocks", pool.meanBlocks())
        .put("with_bad_chip", pool.withBadChip())
        .put("with_bad_chip_and_many_blocks", pool.ruined())
        .put("with_bad_chip_only", pool.withOnlyBadChip());
    ArrayNode levels = json.putArray("levels");
    result.outcomes().forEach(outcome -> put(levels.addObject(), outcome));
    ArrayNode sweep = json.putArray("sweep");
    for (Variation variation : result.sweep()) {
      ObjectNode entry = sweep.addObject();
      entry.put("factor", variation.factor().name().toLowerCase(Locale.ROOT));
      put(entry.put("value", variation.value()), variation.outcome());
    }
    output.assumptions().forEach(json.putArray("assumptions")::add);
    return json;
  }

  private static void put(ObjectNode json, Outcome outcome) {
    Losses losses = outcome.losses();
    json.put("level", Levels.word(outcome.level()))
        .put("stripe_rows", outcome.stripeRows())
        .put("vertical_parities", outcome.verticalParities())
        .put("write_amplification", outcome.amplification())
        .put("closed_form_loss_chance", outcome.closedForm());
    put(json, "loss_chance", losses.chance());
    put(json, "array_loss_chance", losses.arrayChance());
    put(json, "block_losses", losses.blockLosses());
    put(json, "stripe_losses", losses.stripeLosses());
    put(json, "lost_stripes", losses.lostStripes());
    ArrayNode causes = json.putArray("causes");
    for (Losses.Share share : losses.causes()) {
      ObjectNode cause = causes.addObject().put("cause", share.cause().word());
      cause.put("share", Units.finite(share.share()));
      put(cause, "losses", share.losses());
      put(cause, "lost_stripes", share.lostStripes());
    }
  }

  private static void put(ObjectNode json, String key, Estimate estimate) {
    json.putObject(key)
        .put("value", estimate.value())
        .put("low", estimate.low())
        .put("high", Units.finite(estimate.high()));
  }
}
