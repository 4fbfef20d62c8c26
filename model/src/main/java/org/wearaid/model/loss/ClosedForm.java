package org.wearaid.model.loss;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import org.wearaid.model.error.Chance;
import org.wearaid.model.level.Redundancy;

/**
 * The chance of loss that {@link MonteCarlo} would find without vertical parity, for when losses
 * are too rare to simulate. It adds up the expected coincidences of faults and takes them to be
 * independent. They cluster in arrays with bad drives, so it errs high when losses are common.
 * Immutable.
 */
public final class ClosedForm {
  private static final int AGE_STEPS = 32;

  /** A share of the slots' time in which bad blocks strike data at a rate. */
  private record Spell(double share, double blocksPerHour) {}

  private final Scenario scenario;
  private final Shape shape;
  private final List<Spell> spells = new ArrayList<>();
  private final double chipsPerHour;
  private final double blocksPerHour;
  private final double pagesPerHour;
  private final double windowHours;

  /** Throws {@link IllegalArgumentException} unless it {@link #covers} the shape. */
  public ClosedForm(Scenario scenario) {
    this.scenario = scenario;
    shape = scenario.shape();
    if (!covers(shape)) {
      throw new IllegalArgumentException("the closed form needs a block to hold whole chunks");
    }
    List<Fate> fates = scenario.pool().fates();
    // A drive serves half of its fate on average if a chip fails, and then another takes over.
    double chipShare = (double) scenario.pool().census().withBadChip() / fates.size();
    double served = 1 - chipShare / 2;
    chipsPerHour = chipShare / served / FieldModel.HOURS;
    Map<Fate, Long> kinds =
        fates.stream()
            .collect(
                Collectors.groupingBy(fate -> fate, LinkedHashMap::new, Collectors.counting()));
    kinds.forEach(
        (fate, count) -> {
          double share = (fate.badChip() ? 0.5 : 1) * count / fates.size() / served;
          double blocks = shape.fill() * fate.badBlocks() * (fate.isRuined() ? 2 : 1);
          spells.add(new Spell(share, blocks / FieldModel.HOURS));
        });
    blocksPerHour = spells.stream().mapToDouble(each -> each.share() * each.blocksPerHour()).sum();
    double hours = scenario.missionHours();
    pagesPerHour = shape.fill() * scenario.usage().badPages(hours) / hours;
    windowHours = Math.min(scenario.scrubHours(), hours);
  }

  /** Whether a bad block takes several pages of each stripe that it touches. */
  public static boolean covers(Shape shape) {
    return shape.interleave() == 1 && shape.stripeRows() > 1;
  }

  /** That the mission loses anything. */
  public double chance() {
    double hours = scenario.missionHours();
    if (shape.level() == Redundancy.STRIPE) {
      double struck = struck(hours, pagesPerHour);
      return -Math.expm1(shape.members() * (Math.log1p(-struck) - chipsPerHour * hours));
    }
    double chips = shape.members() * chipsPerHour * hours;
    return -Math.expm1(-chips * meanOverAge(this::lossWithChip) - hours / windowHours * overlaps());
  }

  /** A chip fails at any time between two scrubs, and faults go on coming during its rebuild. */
  private double meanOverAge(DoubleUnaryOperator chance) {
    double sum = 0;
    for (int step = 0; step < AGE_STEPS; step++) {
      sum += chance.applyAsDouble(windowHours * (step + 0.5) / AGE_STEPS + scenario.rebuildHours());
    }
    return sum / AGE_STEPS;
  }

  /** That a bad chip costs data, when the other members have gathered faults for so long. */
  private double lossWithChip(double hours) {
    int others = shape.level().groupMembers(shape.members()) - 1;
    double chip = -Math.expm1(-chipsPerHour * scenario.rebuildHours());
    double rows = (double) shape.usedSpans() * shape.spanRows();
    double pages = pagesPerHour * hours;
    return switch (shape.level()) {
      case MIRROR, RAID5 -> Chance.anyOf(others, either(chip, struck(hours, pagesPerHour)));
      case PMDS ->
          either(
              Chance.anyOf(others, either(chip, struck(hours, 0))),
              -Math.expm1(-Math.pow(others * pages, 2) / 2 * shape.stripeRows() / rows));
      case RAID6 -> {
        // A third chip must fail within the first rebuild, on average in its second half.
        double third = Chance.anyOf(others - 1, either(chip / 2, struck(hours, pagesPerHour)));
        double pairs = others * (others - 1) / 2.0 * meetings(2, blocksPerHour * hours, pages);
        yield either(Chance.anyOf(others, chip) * third, -Math.expm1(-pairs));
      }
      case STRIPE -> 1;
    };
  }

  /** The rows that are lost between two scrubs with no chip failing, a block's counted as one. */
  private double overlaps() {
    int group = shape.level().groupMembers(shape.members());
    double pairs = shape.members() * (group - 1) / 2.0;
    double triples = pairs * (group - 2) / 3;
    double blocks = blocksPerHour * windowHours;
    double pages = pagesPerHour * windowHours;
    return switch (shape.level()) {
      case STRIPE, MIRROR, RAID5 -> pairs * meetings(2, blocks, pages);
      case PMDS -> pairs * meetings(2, blocks, 0) + triples * meetings(3, blocks, pages);
      case RAID6 -> triples * meetings(3, blocks, pages);
    };
  }

  /**
   * How often the faults of so many members meet in a row. Two bad pages among them must share the
   * row, not just the block, which this counts only when all are pages.
   */
  private double meetings(int members, double blocks, double pages) {
    double onlyPages = Math.pow(pages, members);
    double withBlock = Math.pow(blocks + pages, members) - onlyPages;
    return (withBlock + onlyPages / Math.pow(shape.blockPages(), members - 1))
        / Math.pow((double) shape.usedSpans(), members - 1);
  }

  /** That a member gets a bad block, or a bad page at the given rate, within so many hours. */
  private double struck(double hours, double pageRate) {
    double chance = 0;
    for (Spell spell : spells) {
      chance += spell.share() * -Math.expm1(-(spell.blocksPerHour() + pageRate) * hours);
    }
    return Math.min(1, chance);
  }

  private static double either(double one, double other) {
    return one + (1 - one) * other;
  }
}
