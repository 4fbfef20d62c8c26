package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wearaid.daemon.setting.Quantities;
import org.wearaid.erasure.Level;
import org.wearaid.sim.plan.FsiCost;
import org.wearaid.sim.plan.Plan;
import org.wearaid.sim.plan.Plan.Choice;
import org.wearaid.sim.plan.Plan.Refusal;
import org.wearaid.sim.plan.Planner;
import org.wearaid.sim.report.Plot;
import org.wearaid.sim.report.Plot.Style;
import org.wearaid.sim.report.Report;

/**
 * A plan as JSON, text and a page. Add keys; never rename or drop one.
 *
 * @param givenPrice of one drive; null to assume one
 */
record PlanOutput(
    ConditionOptions.Resolved given,
    Plan plan,
    double mostLossChance,
    @Nullable Duration fsi,
    @Nullable Double givenPrice,
    String createLine) {
  private static final int CURVE_POINTS = 20;
  private static final double ASSUMED_PRICE_PER_TERABYTE = 100;

  ObjectNode json() {
    ObjectNode json = conditions().json();
    json.put("max_loss", mostLossChance)
        .put("fsi_days", fsi == null ? null : Double.valueOf(Units.inDays(fsi)))
        .put("price", price());
    ArrayNode levels = json.putArray("levels");
    plan.choices().forEach(choice -> put(levels.addObject(), choice));
    ArrayNode refusals = json.putArray("ruled_out");
    for (Refusal refusal : plan.refusals()) {
      refusals
          .addObject()
          .put("level", Levels.word(refusal.level()))
          .put("reason", refusal.reason());
    }
    json.putObject("recommendation")
        .put("level", Levels.word(plan.recommended().level()))
        .put("meets_max_loss", plan.meetsTarget())
        .put("fsi", plan.advisesFsi())
        .put("text", String.join(" ", recommendation()))
        .put("command", createLine);
    assumptions().forEach(json.putArray("assumptions")::add);
    return json;
  }

  private void put(ObjectNode json, Choice choice) {
    json.put("level", Levels.word(choice.level()))
        .put("size_bytes", choice.volumeBytes())
        .put("fill", choice.fill())
        .put("write_amplification", choice.amplification().total())
        .put("cleaning_factor", choice.amplification().cleaning())
        .put("metadata_factor", choice.amplification().metadata())
        .put("parity_factor", choice.amplification().redundancy())
        .put("full_write_amplification", choice.fullAmplification())
        .put("wear_out_years", choice.wearOutDays() / 365)
        .put("full_wear_out_years", choice.fullWearOutDays() / 365)
        .put("loss_chance", choice.lossChance());
    FsiCost separation = choice.separation();
    if (separation == null) {
      json.putNull("fsi");
    } else {
      json.putObject("fsi")
          .put("days", separation.days())
          .put("dummy_bytes", separation.dummyBytes())
          .put("dummy_write_ratio", separation.dummyRatio())
          .put("drive_lives", separation.driveLives())
          .put("cost", separation.driveLives() * price());
    }
  }

  String text() {
    return String.join(
        "\n\n",
        conditions().headline(),
        Stream.concat(Stream.of(TextTable.of(table())), refusals().stream())
            .collect(Collectors.joining("\n")),
        TextTable.wrapped(String.join(" ", recommendation()), ""),
        TextTable.list("Assumptions:", assumptions()),
        createLine);
  }

  Report report(Planner planner) throws IOException {
    double days = Units.inDays(given.conditions().mission());
    List<Double> shares =
        IntStream.rangeClosed(1, CURVE_POINTS).mapToObj(i -> (double) i / CURVE_POINTS).toList();
    Plot loss = new Plot("Chance of losing anything", "years", "chance").logarithmic();
    Plot writes =
        new Plot("Write amplification", "volume in use, %", "bytes to the drives for each written");
    for (Choice choice : plan.choices()) {
      String name = Levels.word(choice.level());
      int colour = Levels.colour(choice.level());
      loss.series(
          name,
          colour,
          Style.LINE,
          shares,
          share -> share * days / 365,
          share -> planner.lossChance(choice, share * days));
      writes.series(
          name,
          colour,
          Style.LINE,
          shares,
          share -> 100 * share,
          share -> planner.amplification(choice, share));
    }
    Report report = new Report("What to build").paragraph(conditions().headline()).table(table());
    refusals().forEach(report::paragraph);
    report
        .plot(loss)
        .plot(writes)
        .heading("Recommendation")
        .paragraph(String.join(" ", recommendation()));
    report.command(createLine).heading("Assumptions");
    assumptions().forEach(report::paragraph);
    return report;
  }

  private List<List<String>> table() {
    List<String> headings =
        new ArrayList<>(
            List.of(
                "level",
                "capacity",
                "amplification",
                "when full",
                "wear-out",
                "loss in " + mission()));
    if (fsi != null) {
      Collections.addAll(headings, "fsi " + Quantities.duration(fsi) + ": writes", "cost");
    }
    List<List<String>> rows = new ArrayList<>(List.of(headings));
    for (Choice choice : plan.choices()) {
      FsiCost separation = choice.separation();
      List<String> row =
          List.of(
              Levels.word(choice.level()),
              Units.size(choice.volumeBytes()),
              Units.figure(choice.amplification().total()),
              Units.figure(choice.fullAmplification()),
              Units.days(choice.wearOutDays()),
              Units.chance(choice.lossChance()),
              separation == null ? "-" : writes(separation),
              separation == null ? "-" : Units.figure(separation.driveLives() * price()));
      rows.add(row.subList(0, headings.size()));
    }
    return rows;
  }

  private static String writes(FsiCost separation) {
    String more = "+" + Units.figure(100 * separation.dummyRatio()) + "%";
    return separation.isReached() ? more : more + " for " + Units.days(separation.days());
  }

  private List<String> refusals() {
    return plan.refusals().stream()
        .map(each -> "Not " + Levels.word(each.level()) + ": " + each.reason() + ".")
        .toList();
  }

  private List<String> recommendation() {
    Choice best = plan.recommended();
    String target = Units.share(mostLossChance) + " in " + mission();
    List<String> sentences = new ArrayList<>();
    sentences.add(
        plan.meetsTarget()
            ? "Build a %s: it has the most capacity of the levels whose chance of loss stays within %s."
                .formatted(Levels.word(best.level()), target)
            : "No level keeps the chance of loss within %s. The safest is a %s; %s, and keep a backup."
                .formatted(target, Levels.word(best.level()), remedy(best.level())));
    FsiCost separation = best.separation();
    String wearOut = wearOut(best);
    if (plan.advisesFsi() && separation != null) {
      sentences.add(
          "Its drives would wear out together after %s, so keep their wear-outs apart with fsi."
              .formatted(wearOut));
      if (!separation.isReached()) {
        sentences.add(
            "The life that they have allows only "
                + Units.days(separation.days())
                + " between them.");
      }
    } else {
      sentences.add(
          "At this rate its drives last "
              + wearOut
              + (separation == null ? "." : ", so fsi can stay off."));
    }
    RunningArray array = given.array();
    if (array != null) {
      sentences.add(
          array.level() == best.level()
              ? "The running array has that level already."
              : "An array keeps its level, and create erases its drives, so copy the data elsewhere first.");
    }
    return sentences;
  }

  /** More drives help only where they allow a safer level; at the same one they add faults. */
  private static String remedy(Level safest) {
    return switch (safest) {
      case STRIPE -> "add drives for redundancy";
      case RAID6 -> "scrub more often or set retention immediate";
      case MIRROR, RAID5, PMDS ->
          "add drives for a raid6, scrub more often or set retention immediate";
    };
  }

  private static String wearOut(Choice choice) {
    String given = Units.days(choice.wearOutDays());
    String full = Units.days(choice.fullWearOutDays());
    return given.equals(full) ? given : given + " (" + full + " with the volume full)";
  }

  private List<String> assumptions() {
    List<String> lines = new ArrayList<>(given.sources());
    lines.add(
        "Writes are single pages at random, and seldom flushed. Long or skewed writes cost less, and a flush after each costs more. What is never trimmed counts as data.");
    lines.addAll(conditions().lossAssumptions());
    lines.add(
        "That chance is of losing even one page, as if all held live data. It is a closed form that tends to err high, and leaves out vertical parity; wearaid model data-loss simulates both.");
    if (fsi != null) {
      lines.add(
          "The cost of fsi is the life that dummy writes use up, once, at %s%s for a drive. They are taken to wear as much as other writes; where they wear more, fewer are needed."
              .formatted(givenPrice == null ? "an assumed " : "", Units.figure(price())));
    }
    return lines;
  }

  private ConditionsOutput conditions() {
    return new ConditionsOutput(given);
  }

  private double price() {
    double terabytes = given.conditions().drives().sizeBytes() / 1e12;
    return Objects.requireNonNullElse(givenPrice, ASSUMED_PRICE_PER_TERABYTE * terabytes);
  }

  private String mission() {
    return Quantities.duration(given.conditions().mission());
  }
}
