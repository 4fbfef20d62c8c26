package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.wearaid.daemon.setting.Quantities;
import org.wearaid.erasure.Level;
import org.wearaid.model.mttdl.Device;
import org.wearaid.model.mttdl.Duty;
import org.wearaid.model.mttdl.Interpretation;
import org.wearaid.model.mttdl.MttdlStudy;
import org.wearaid.model.mttdl.MttdlStudy.Contest;
import org.wearaid.model.mttdl.MttdlStudy.Layout;
import org.wearaid.model.mttdl.MttdlStudy.Life;
import org.wearaid.model.mttdl.MttdlStudy.Thresholds;
import org.wearaid.model.mttdl.Placement;
import org.wearaid.sim.report.Plot;
import org.wearaid.sim.report.Plot.Style;
import org.wearaid.sim.report.Report;

/** The result of {@code model mttdl}, as JSON, text and a page. Add keys; never drop one. */
final class MttdlOutput {
  private static final String CONTESTS = "RAID5's MTTDL over that of striping";
  private static final String THRESHOLDS = "A page's life against the TECC threshold";
  private static final List<String> ASSUMPTIONS =
      List.of(
          "Error rates are those of Moon's Table 2.1. Between two writes a page gathers "
              + Device.FITTED_EXPOSURE
              + " of its read disturb rate, which is fitted to Table 2.2.",
          "The dissertation leaves open whether writes clear errors, and whether wear is summed over"
              + " time or scaled by the present amplification. The levels use the table's first"
              + " reading, chosen for a best threshold near the published one. A drive behaves as"
              + " in the third.",
          "Drives stay in service however worn they are, and a replacement is as worn as the rest.",
          "A page's errors are in steady state from the first day, which is too harsh on data that"
              + " is neither read nor written for years.",
          "Writes are uniform. The log writes whole stripes, and its metadata is left out. The"
              + " amplification is parity times cleaning, and the ECC's write-backs over the life.");

  private static final int CURVE_POINTS = 200;
  private static final double LEAST_PLOTTED = 1e-12;

  private final MttdlStudy study;
  private final Duration mission;
  private final List<Layout> layouts;
  private final List<Contest> contests;
  private final List<Thresholds> thresholds;

  MttdlOutput(MttdlStudy study, Duration mission) {
    this.study = study;
    this.mission = mission;
    layouts = study.layouts();
    contests = study.contests();
    thresholds = Interpretation.ALL.stream().map(study::thresholds).toList();
  }

  ObjectNode json() {
    ObjectNode json = inputs();
    ArrayNode rows = json.putArray("layouts");
    for (Layout layout : layouts) {
      rows.addObject()
          .put("level", layout.level().word())
          .put("placement", layout.placement().word())
          .put("members", layout.members())
          .put("parity_factor", layout.parity())
          .put("cleaning_factor", layout.cleaning())
          .put("write_amplification", layout.survival().meanAmplification())
          .put("mttdl_days", layout.survival().meanDays())
          .put("relative_mttdl", relative(layout))
          .put("loss_chance", lossChance(layout));
    }
    ArrayNode versus = json.putArray("raid5_over_stripe");
    for (Contest contest : contests) {
      versus
          .addObject()
          .put("members", contest.members())
          .put("in_place", contest.inPlace())
          .put("log", contest.log());
    }
    ArrayNode readings = json.putArray("thresholds");
    for (Thresholds each : thresholds) {
      ArrayNode lives =
          readings
              .addObject()
              .put("writes_clear", each.interpretation().writesClear())
              .put("accumulates_wear", each.interpretation().accumulatesWear())
              .put("best_bits", each.best().thresholdBits())
              .put("life_gain", each.gain())
              .putArray("lives");
      for (Life life : each.lives()) {
        lives
            .addObject()
            .put("threshold_bits", life.thresholdBits())
            .put("relative_life", life.relative());
      }
    }
    ASSUMPTIONS.forEach(json.putArray("assumptions")::add);
    return json;
  }

  private ObjectNode inputs() {
    Device device = study.device();
    Duty duty = study.duty();
    return JsonNodeFactory.instance
        .objectNode()
        .put("members", study.members())
        .put("member_bytes", (long) device.flashBytes())
        .put("fill", duty.dataBytes() / device.flashBytes())
        .put("drive_writes", duty.writeBytesPerDay() / device.flashBytes())
        .put("reads_per_write", duty.readsPerWrite())
        .put("write_pages", duty.writePages())
        .put("scrub_interval_days", Units.finite(duty.scrubDays()))
        .put("ecc_bits", device.ecc().correctableBits())
        .put("threshold_bits", device.thresholdBits())
        .put("failure_rate", device.failuresPerYear())
        .put("rebuild_days", device.rebuildDays())
        .put("mission_days", Units.inDays(mission));
  }

  String text() {
    return String.join(
        "\n\n",
        TextTable.of(layoutTable()),
        CONTESTS + ":\n" + TextTable.of(contestTable()),
        THRESHOLDS + ":\n" + TextTable.of(thresholdTable()),
        TextTable.list("Assumptions:", ASSUMPTIONS));
  }

  Report report() throws IOException {
    Report report =
        new Report("Mean time to data loss")
            .paragraph(
                "After chapters 2 and 3 of Sangwhan Moon's dissertation, Reliability of SSD Storage Systems.")
            .table(layoutTable())
            .plot(lossPlot(Placement.IN_PLACE, "Parity updated in place"));
    if (study.members() > 1) {
      report.plot(lossPlot(Placement.LOG, "wearaid's log"));
    }
    Plot versus =
        new Plot("Above 1, RAID5 wins", "members", "RAID5 over striping")
            .series("in-place", 0, Style.JOINED_DOTS, contests, Contest::members, Contest::inPlace)
            .series("log", 1, Style.JOINED_DOTS, contests, Contest::members, Contest::log);
    Plot lives =
        new Plot(
            "By reading of the dissertation",
            "threshold, bits",
            "life over that without amplification");
    int colour = 0;
    for (Thresholds each : thresholds) {
      String name = String.join(", ", words(each.interpretation()));
      lives.series(name, colour++, Style.LINE, each.lives(), Life::thresholdBits, Life::relative);
    }
    report.heading(CONTESTS).plot(versus).table(contestTable());
    report.heading(THRESHOLDS).plot(lives).table(thresholdTable());
    report.heading("Inputs and assumptions").fields(TextTable.fields(inputs(), ""));
    ASSUMPTIONS.forEach(report::paragraph);
    return report;
  }

  private Plot lossPlot(Placement placement, String title) {
    double lastDay =
        1.2 * layouts.stream().mapToDouble(each -> each.survival().meanDays()).max().orElseThrow();
    List<Double> days =
        IntStream.rangeClosed(1, CURVE_POINTS).mapToObj(i -> lastDay * i / CURVE_POINTS).toList();
    Plot plot = new Plot(title, "years", "chance of loss").logarithmic();
    for (Layout layout : layouts) {
      if (layout.placement() == placement) {
        int colour =
            layout.members() == 1
                ? Level.values().length
                : Levels.colour(Level.valueOf(layout.level().name()));
        plot.series(
            name(layout),
            colour,
            Style.LINE,
            days,
            day -> day / 365,
            day -> {
              double chance = layout.survival().chanceOfLossBy(day);
              return chance < LEAST_PLOTTED ? Double.NaN : chance;
            });
      }
    }
    return plot;
  }

  private List<List<String>> layoutTable() {
    List<List<String>> rows = new ArrayList<>();
    String loss = "loss in " + Quantities.duration(mission);
    rows.add(
        List.of(
            "level",
            "placement",
            "parity",
            "cleaning",
            "amplification",
            "MTTDL, years",
            "of one drive's",
            loss));
    for (Layout layout : layouts) {
      rows.add(
          List.of(
              name(layout),
              layout.placement().word(),
              Units.figure(layout.parity()),
              Units.figure(layout.cleaning()),
              Units.figure(layout.survival().meanAmplification()),
              Units.figure(layout.survival().meanDays() / 365),
              Units.figure(relative(layout)),
              Units.chance(lossChance(layout))));
    }
    return rows;
  }

  private List<List<String>> contestTable() {
    return List.of(
        contestRow("members", contest -> Integer.toString(contest.members())),
        contestRow("in-place", contest -> Units.figure(contest.inPlace())),
        contestRow("log", contest -> Units.figure(contest.log())));
  }

  private List<String> contestRow(String title, Function<Contest, String> cell) {
    return Stream.concat(Stream.of(title), contests.stream().map(cell)).toList();
  }

  private List<List<String>> thresholdTable() {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("errors cleared by", "wear", "best threshold", "life gained"));
    for (Thresholds each : thresholds) {
      List<String> row = new ArrayList<>(words(each.interpretation()));
      row.add(
          "%s of %s bits"
              .formatted(each.best().thresholdBits(), study.device().ecc().correctableBits()));
      row.add(Math.round(100 * (each.gain() - 1)) + "%");
      rows.add(row);
    }
    return rows;
  }

  private static List<String> words(Interpretation interpretation) {
    return List.of(
        interpretation.writesClear() ? "reads and writes" : "reads",
        interpretation.accumulatesWear() ? "summed" : "scaled");
  }

  private static String name(Layout layout) {
    return layout.members() == 1 ? "one drive" : layout.level().word();
  }

  private double relative(Layout layout) {
    return layout.survival().meanDays() / layouts.getFirst().survival().meanDays();
  }

  private double lossChance(Layout layout) {
    return layout.survival().chanceOfLossBy(Units.inDays(mission));
  }
}
