package org.wearaid.model.loss;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.wearaid.model.error.Chance;
import org.wearaid.model.level.Redundancy;

/**
 * The chance of loss that {@link MonteCarlo} would find without vertical parity, for when losses
 * are too rare to simulate. It adds up the coincidences of faults, with one loss at most for each
 * set of drives, and takes the sets to be independent. A bad drive is in many sets, so it errs high
 * when losses are common. Immutable.
 */
public final class ClosedForm {
  private static final int AGE_STEPS = 32;

  /** A share of the slots' time in which bad blocks strike data at a rate. */
  private record Spell(double share, double blocksPerHour) {}

  /** A share of the drives, which get about as many bad blocks each. */
  private record Grade(double share, double blocksPerHour) {}

  private final Scenario scenario;
  private final Shape shape;
  private final List<Spell> spells = new ArrayList<>();
  private final double chipsPerHour;
  private final List<Grade> grades;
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
    grades = grades(fates, shape.fill() / served / FieldModel.HOURS);
    double hours = scenario.missionHours();
    pagesPerHour = shape.fill() * scenario.usage().badPages(hours) / hours;
    windowHours = Math.min(scenario.scrubHours(), hours);
  }

  /** A grade for each power of two of bad blocks. Half of them come too late if a chip fails. */
  private static List<Grade> grades(List<Fate> fates, double ratePerBlock) {
    ToDoubleFunction<Fate> blocks =
        fate -> fate.badBlocks() * (fate.badChip() && !fate.isRuined() ? 0.5 : 1);
    return fates.stream()
        .collect(
            Collectors.groupingBy(
                fate -> Integer.highestOneBit(fate.badBlocks()),
                TreeMap::new,
                Collectors.summarizingDouble(blocks)))
        .values()
        .stream()
        .map(
            each ->
                new Grade(
                    (double) each.getCount() / fates.size(), ratePerBlock * each.getAverage()))
        .toList();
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
    return -Math.expm1(-chips * meanOverAge(this::lossWithChip) - overlaps());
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
        double pairs = others * (others - 1) / 2.0 * hazard(2, hours, hours, pagesPerHour);
        yield either(Chance.anyOf(others, chip) * third, -Math.expm1(-pairs));
      }
      case STRIPE -> 1;
    };
  }

  /** The hazard that the mission loses rows with no chip failing. */
  private double overlaps() {
    int group = shape.level().groupMembers(shape.members());
    double pairs = shape.members() * (group - 1) / 2.0;
    double triples = pairs * (group - 2) / 3;
    double hours = scenario.missionHours();
    return switch (shape.level()) {
      case STRIPE, MIRROR, RAID5 -> pairs * hazard(2, hours, windowHours, pagesPerHour);
      case PMDS ->
          pairs * hazard(2, hours, windowHours, 0)
              + triples * hazard(3, hours, windowHours, pagesPerHour);
      case RAID6 -> triples * hazard(3, hours, windowHours, pagesPerHour);
    };
  }

  /**
   * The hazard that the faults of so many slots meet in a row within some hours, when each window
   * starts clean. The same drives stay together for a term, in which they can lose only once.
   */
  private double hazard(int members, double hours, double window, double pageRate) {
    double term = Math.min(hours, Math.min(FieldModel.HOURS, scenario.usage().lifeHours()));
    double span = Math.min(window, term);
    // Within a window longer than a term, a drive's faults also meet those of the others'
    // successors.
    double sets = hours / term * Math.pow(window / span, members - 1);
    double pages = pageRate * span;
    double chance =
        overGrades(
            members,
            span,
            pages,
            faults -> -Math.expm1(-term / span * meetings(members, faults, pages)));
    return -sets * Math.log1p(-Math.min(1, chance));
  }

  /** The mean, over the grades of so many drives, of a function of the product of their faults. */
  private double overGrades(int drives, double hours, double pages, DoubleUnaryOperator function) {
    if (drives == 0) {
      return function.applyAsDouble(1);
    }
    double mean = 0;
    for (Grade grade : grades) {
      double faults = grade.blocksPerHour() * hours + pages;
      mean +=
          grade.share()
              * overGrades(
                  drives - 1, hours, pages, others -> function.applyAsDouble(faults * others));
    }
    return mean;
  }

  /**
   * How often the faults of so many members meet in a row, given the product of their counts. Two
   * bad pages among them must share the row, not just the block, which this counts only when all
   * are pages.
   */
  private double meetings(int members, double faults, double pages) {
    double onlyPages = Math.pow(pages, members);
    double withBlock = Math.max(0, faults - onlyPages);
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
