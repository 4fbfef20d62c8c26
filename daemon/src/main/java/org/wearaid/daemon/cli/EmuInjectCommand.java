package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.wearaid.daemon.emu.DriveOrder;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "inject", description = "Damage an emulated SSD, even in use. Flags may repeat.")
final class EmuInjectCommand extends ValueCommand {
  @Option(
      names = "--bad-page",
      paramLabel = "OFFSET",
      converter = Units.Size.class,
      description = "Destroy the flash page that holds this byte of the drive.")
  List<Long> pages = new ArrayList<>();

  @Option(
      names = "--bad-block",
      paramLabel = "OFFSET",
      converter = Units.Size.class,
      description = "Fail the block that holds this byte.")
  List<Long> blocks = new ArrayList<>();

  @Option(
      names = "--bad-chip",
      paramLabel = "N",
      description = "Fail every block of this chip, counted from 0.")
  List<Integer> chips = new ArrayList<>();

  @Mixin DriveOptions drive = new DriveOptions();

  @Override
  void run() throws IOException {
    if (pages.isEmpty() && blocks.isEmpty() && chips.isEmpty()) {
      throw new IllegalArgumentException("give --bad-page, --bad-block or --bad-chip");
    }
    JsonNode info = drive.address().carryOut(DriveOrder.inject(pages, blocks, chips));
    System.out.printf(
        "Injected. %s has %s bad blocks and %s spares left.%n",
        drive.file, info.path("bad_blocks"), info.path("spare_blocks_left"));
  }
}
