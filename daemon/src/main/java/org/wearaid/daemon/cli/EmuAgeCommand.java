package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.time.Duration;
import java.util.Locale;
import org.wearaid.daemon.emu.AgeingRun;
import org.wearaid.emu.Ageing;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "age", description = "Add wear or time to an emulated SSD, even in use.")
final class EmuAgeCommand extends ValueCommand {
  @Option(
      names = "--pe-cycles",
      paramLabel = "N",
      description = "Add so many P/E cycles to every block, with the retention policy at work.")
  int cycles;

  @Option(
      names = "--time",
      paramLabel = "DURATION",
      converter = Units.Time.class,
      description = "Then let so much time pass, such as 30d or 5y.")
  Duration time = Duration.ZERO;

  @Option(
      names = "--unpowered",
      description = "Pass the time on a shelf, with no retention policy at work.")
  boolean unpowered;

  @Mixin DriveOptions drive = new DriveOptions();

  @Override
  void run() throws IOException {
    if (cycles < 0 || (cycles == 0 && time.isZero())) {
      throw new IllegalArgumentException("give --pe-cycles or --time, above 0");
    }
    Ageing ageing = new Ageing(cycles, time, !unpowered);
    AgeingRun.Outcome outcome;
    try (TerminalProgress progress = new TerminalProgress("ageing")) {
      outcome = new AgeingRun(drive.address(), ageing).run(progress);
    }
    JsonNode info = outcome.info();
    System.out.printf(
        Locale.ROOT,
        "%s is %.1f days old and has used %.1f%% of its life%s.%n",
        drive.file,
        info.path("age_days").asDouble(),
        100 * info.path("life_used").asDouble(),
        info.path("dead").asBoolean() ? "; it is dead" : "");
    int lost = outcome.newlyUnreadablePages();
    if (lost > 0) {
      System.out.println(lost + (lost == 1 ? " page" : " pages") + " became unreadable.");
    }
  }
}
