package org.wearaid.daemon.cli;

import java.io.IOException;
import java.time.Duration;
import org.wearaid.array.Settings;
import org.wearaid.daemon.setting.Setting;
import org.wearaid.model.error.Ecc;
import org.wearaid.model.mttdl.Device;
import org.wearaid.model.mttdl.Duty;
import org.wearaid.model.mttdl.MttdlStudy;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "mttdl",
    description = "Show the mean time to data loss of each level, from Markov chains.",
    footer = "%nThe defaults are those of chapter 3 of Moon's dissertation.",
    sortOptions = false)
final class MttdlCommand extends ValueCommand {
  @Option(names = "--members", paramLabel = "N", description = "Default: 8.")
  int memberCount = 8;

  @Option(
      names = "--member-size",
      paramLabel = "SIZE",
      converter = Units.Size.class,
      description = "The flash of each, with its over-provisioning. Default: 80GB.")
  long memberBytes = 80_000_000_000L;

  @Option(
      names = "--fill",
      paramLabel = "SHARE",
      converter = Units.Share.class,
      description = "The share of all that flash that holds data, parity apart. Default: 37.5%%.")
  double fill = 0.375;

  @Option(
      names = "--drive-writes",
      paramLabel = "N",
      description = "How many times a day clients write the size of all members. Default: 33.75.")
  double driveWrites = 33.75;

  @Option(names = "--reads-per-write", paramLabel = "N", description = "Default: 3.")
  double readsPerWrite = 3;

  @Option(
      names = "--write-pages",
      paramLabel = "N",
      description = "The pages of each write. Default: 2.")
  int writePages = 2;

  @Option(names = "--scrub-interval", paramLabel = "DURATION", description = "Default: off.")
  String scrubInterval = "off";

  @Option(
      names = "--ecc-bits",
      paramLabel = "N",
      description = "Bit errors corrected in a page. Default: 61.")
  int eccBits = 61;

  @Option(
      names = "--tecc-threshold",
      paramLabel = "SHARE",
      converter = Units.Share.class,
      description = "The share of those at which a read writes the page back. Default: 0%%.")
  double threshold;

  @Option(
      names = "--failure-rate",
      paramLabel = "SHARE",
      converter = Units.Share.class,
      description = "The members that fail in a year for other reasons than wear. Default: 3%%.")
  double failureRate = 0.03;

  @Option(
      names = "--rebuild-time",
      paramLabel = "DURATION",
      converter = Units.Time.class,
      description = "From a failure until the array is whole. Default: an assumed 10h.")
  Duration rebuildTime = Duration.ofHours(10);

  @Option(
      names = "--mission",
      paramLabel = "DURATION",
      converter = Units.Time.class,
      description = "The time for which the chance of loss is given. Default: 30d.")
  Duration mission = Duration.ofDays(30);

  @Mixin ResultOptions output = new ResultOptions();

  @Override
  void run() throws IOException {
    if (!(driveWrites >= 1e-6 && driveWrites <= 1e4)) {
      throw new IllegalArgumentException("give from 0.000001 to 10000 drive writes a day");
    }
    if (threshold > 1) {
      throw new IllegalArgumentException("give a threshold from 0% to 100% of the ECC's strength");
    }
    if (mission.isZero()) {
      throw new IllegalArgumentException("give a mission above 0");
    }
    Duration scrubs = Setting.SCRUB_INTERVAL.apply(Settings.DEFAULT, scrubInterval).scrubInterval();
    Ecc ecc = new Ecc(1, eccBits);
    MttdlStudy study =
        new MttdlStudy(
            memberCount,
            new Device(
                (double) memberBytes,
                ecc,
                ecc.bitsAt(threshold),
                failureRate,
                Units.inDays(rebuildTime)),
            new Duty(
                fill * memberBytes,
                driveWrites * memberBytes,
                readsPerWrite,
                writePages,
                scrubs == null ? Double.POSITIVE_INFINITY : Units.inDays(scrubs)));
    MttdlOutput result = new MttdlOutput(study, mission);
    output.show(result.json(), result.text(), result::report);
  }
}
