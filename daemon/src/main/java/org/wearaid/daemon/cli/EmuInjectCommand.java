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

  @Option(
      names = "--bad-chip-at",
      paramLabel = "OFFSET",
      converter = Units.Size.class,
      description = "Fail every block of the chip that holds this byte.")
  List<Long> chipsAt = new ArrayList<>();

  @Option(names = "--json", description = "Print a JSON object: the info, and what was hit.")
  boolean json;

  @Mixin DriveOptions drive = new DriveOptions();

  @Override
  void run() throws IOException {
    if (pages.isEmpty() && blocks.isEmpty() && chips.isEmpty() && chipsAt.isEmpty()) {
      throw new IllegalArgumentException(
          "give --bad-page, --bad-block, --bad-chip or --bad-chip-at");
    }
    JsonNode info =
        drive.address().carryOut(DriveOrder.inject(pages, blocks, chips).withChipsAt(chipsAt));
    if (!chipsAt.isEmpty() && !info.has("hits")) {
      throw new IOException("the daemon is too old for --bad-chip-at and ignored it; restart it");
    }
    if (json) {
      System.out.println(info);
      return;
    }
    info.path("hits").forEach(hit -> System.out.println(describe(hit)));
    System.out.printf(
        "Injected. %s has %s bad blocks and %s spares left.%n",
        drive.file, info.path("bad_blocks"), info.path("spare_blocks_left"));
  }

  private static String describe(JsonNode hit) {
    StringBuilder line = new StringBuilder("Bad " + hit.path("fault").asText());
    line.append(": chip ").append(hit.path("chip"));
    for (String part : List.of("block", "page")) {
      if (hit.hasNonNull(part)) {
        line.append(", ").append(part).append(' ').append(hit.path(part));
      }
    }
    int count = hit.path("live_pages").asInt();
    String held =
        switch (count) {
          case 0 -> "no data";
          case 1 -> "the page at byte " + hit.path("first_offset");
          default ->
              "%s pages, the first at byte %s and the last at %s"
                  .formatted(count, hit.path("first_offset"), hit.path("last_offset"));
        };
    return line + ", which held " + held + ".";
  }
}
