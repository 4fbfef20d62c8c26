package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.time.Duration;
import java.util.Locale;
import org.wearaid.daemon.emu.DriveOrder;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "age", description = "Add wear or time to an emulated SSD, even in use.")
final class EmuAgeCommand extends ValueCommand {
  @Option(
      names = "--pe-cycles",
      paramLabel = "N",
      description = "Add so many P/E cycles to every block. Old data may be lost at once.")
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
    JsonNode info = drive.address().carryOut(DriveOrder.age(cycles, time, unpowered));
    System.out.printf(
        Locale.ROOT,
        "%s is %.1f days old and has used %.1f%% of its life%s.%n",
        drive.file,
        info.path("age_days").asDouble(),
        100 * info.path("life_used").asDouble(),
        info.path("dead").asBoolean() ? "; it is dead" : "");
  }
}
