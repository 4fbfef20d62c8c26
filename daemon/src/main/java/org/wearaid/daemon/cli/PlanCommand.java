package org.wearaid.daemon.cli;

import java.io.IOException;
import java.time.Duration;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.CreateOptions;
import org.wearaid.array.Settings;
import org.wearaid.daemon.setting.Setting;
import org.wearaid.emu.spec.Preset;
import org.wearaid.sim.plan.Conditions;
import org.wearaid.sim.plan.Plan;
import org.wearaid.sim.plan.Planner;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "plan",
    description = "Compare the levels on some drives, and say which to build.",
    footer =
        "%nGive --members, --member-size and --write-rate, or --running. The defaults are tlc drives, 50%% full, for 5y, with a scrub every 30d.",
    sortOptions = false)
final class PlanCommand extends ValueCommand {
  private static final ConditionOptions.Defaults DEFAULTS =
      new ConditionOptions.Defaults(
          null,
          null,
          null,
          Preset.TLC,
          0.5,
          Setting.SCRUB_INTERVAL.valueIn(Settings.DEFAULT),
          Duration.ofDays(5 * 365));
  private static final Duration USUAL_FSI = Duration.ofDays(30);

  @Mixin ConditionOptions conditions = new ConditionOptions();

  @Option(
      names = "--max-loss",
      paramLabel = "SHARE",
      converter = Units.Share.class,
      description = "The chance of losing anything in the mission that you accept. Default: 1%%.")
  double mostLossChance = 0.01;

  @Option(
      names = "--fsi",
      paramLabel = "DURATION",
      description =
          "The failure separation interval to price, or off. Default: the running array's, or 30d.")
  @Nullable String fsi;

  @Option(
      names = "--price",
      paramLabel = "N",
      description = "Of one drive, in any currency. Default: an assumed 100 for each TB.")
  @Nullable Double price;

  @Option(names = "--name", paramLabel = "NAME", description = "For the create line.")
  @Nullable String name;

  @Mixin ResultOptions output = new ResultOptions();

  @Override
  void run() throws IOException {
    if (price != null && !(price >= 0 && price <= 1e12)) {
      throw new IllegalArgumentException("give a price from 0 to 1e12");
    }
    ConditionOptions.Resolved given = conditions.resolve(DEFAULTS);
    RunningArray array = given.array();
    Duration interval = interval(array);
    String arrayName =
        Objects.requireNonNullElse(name, array == null ? CreateOptions.DEFAULT_NAME : array.name());
    Planner planner = new Planner(given.conditions(), arrayName, interval);
    Plan plan = planner.plan(mostLossChance);
    PlanOutput shown =
        new PlanOutput(
            given,
            plan,
            mostLossChance,
            interval,
            price,
            createLine(given, plan, arrayName, interval));
    output.show(shown.json(), shown.text(), () -> shown.report(planner));
  }

  private @Nullable Duration interval(@Nullable RunningArray array) {
    if (fsi != null) {
      return Setting.FSI.apply(Settings.DEFAULT, fsi).fsi();
    }
    Duration its =
        array == null
            ? null
            : Setting.FSI.apply(Settings.DEFAULT, array.setting(Setting.FSI)).fsi();
    return Objects.requireNonNullElse(its, USUAL_FSI);
  }

  /** With no flag that has its default, and with stand-ins for the drives, which it would erase. */
  private String createLine(
      ConditionOptions.Resolved given, Plan plan, String arrayName, @Nullable Duration interval) {
    Conditions under = given.conditions();
    StringJoiner line = new StringJoiner(" ");
    line.add("wearaid create --level " + Levels.word(plan.recommended().level()));
    if (!arrayName.equals(CreateOptions.DEFAULT_NAME)) {
      line.add("--name " + arrayName);
    }
    if (under.reserve() != CreateOptions.DEFAULT_RESERVE) {
      line.add("--reserve " + Units.share(under.reserve()));
    }
    Settings settings =
        Settings.DEFAULT
            .withScrubInterval(under.scrubInterval())
            .withFsi(plan.advisesFsi() ? interval : null)
            .withEnduranceBytes(conditions.ratedBytes(given.array()));
    for (Setting setting : Setting.values()) {
      if (!setting.valueIn(settings).equals(setting.valueIn(Settings.DEFAULT))) {
        line.add("--" + setting.key() + " " + setting.valueIn(settings));
      }
    }
    IntStream.rangeClosed(1, under.drives().count()).forEach(drive -> line.add("DRIVE" + drive));
    return line.toString();
  }
}
