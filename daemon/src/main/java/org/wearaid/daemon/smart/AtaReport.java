package org.wearaid.daemon.smart;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.util.Optional;
import java.util.function.Function;
import org.wearaid.daemon.smart.SmartWear.Figure;

/**
 * The wear of a SATA drive: from the standard device statistics, or else from attributes, whose
 * meaning is up to the vendor. smartctl's database names those that it knows, and leaves the others
 * their usual names. So a usual name counts only in a family that is known to mean it.
 */
record AtaReport(JsonNode report) {
  private static final int GENERAL_PAGE = 1;
  private static final int SECTORS_WRITTEN_OFFSET = 0x18;
  private static final int SOLID_STATE_PAGE = 7;
  private static final int ENDURANCE_OFFSET = 0x08;

  Optional<Figure<Double>> lifeUsed() {
    return SmartWear.percentUsed(statistic(SOLID_STATE_PAGE, ENDURANCE_OFFSET), "device statistics")
        .or(() -> fromAttributes(this::lifeUsed));
  }

  Optional<Figure<Long>> written() {
    return SmartWear.bytes(
            statistic(GENERAL_PAGE, SECTORS_WRITTEN_OFFSET), sectorBytes(), "device statistics")
        .or(() -> fromAttributes(this::written));
  }

  private long sectorBytes() {
    return report.path("logical_block_size").asLong();
  }

  private JsonNode statistic(int pageNumber, int offset) {
    for (JsonNode page : report.at("/ata_device_statistics/pages")) {
      for (JsonNode entry : page.path("table")) {
        if (page.path("number").asInt() == pageNumber
            && entry.path("offset").asInt() == offset
            && entry.at("/flags/valid").asBoolean()) {
          return entry.path("value");
        }
      }
    }
    return MissingNode.getInstance();
  }

  private <T> Optional<T> fromAttributes(Function<JsonNode, Optional<T>> reader) {
    return report
        .at("/ata_smart_attributes/table")
        .valueStream()
        .flatMap(attribute -> reader.apply(attribute).stream())
        .findFirst();
  }

  private static String key(JsonNode attribute) {
    return attribute.path("id").asInt() + " " + attribute.path("name").asText();
  }

  private boolean isOf(String maker) {
    return report.path("model_family").asText().contains(maker);
  }

  private Optional<Figure<Double>> lifeUsed(JsonNode attribute) {
    Optional<Long> normalised = percent(attribute.path("value"));
    Optional<Long> raw = percent(attribute.at("/raw/value"));
    Optional<Long> percentLeft =
        switch (key(attribute)) {
          case "169 Remaining_Lifetime_Perc" -> unlessUnset(raw, normalised);
          case "177 Wear_Leveling_Count" -> normalised.filter(_ -> isOf("Samsung"));
          case "202 Percent_Lifetime_Remain" -> normalised;
          case "231 SSD_Life_Left" ->
              isOf("Phison")
                  ? unlessUnset(raw, normalised)
                  : normalised.filter(_ -> isOf("SandForce") || normalised.equals(raw));
          case "233 Media_Wearout_Indicator" -> normalised.filter(_ -> isOf("Intel"));
          default -> Optional.empty();
        };
    return percentLeft.map(
        left -> new Figure<>((100 - left) / 100.0, "attribute " + key(attribute)));
  }

  private static Optional<Long> percent(JsonNode number) {
    return SmartWear.count(number).filter(n -> n <= 100);
  }

  /** A raw 0 beside a normalised 100 may be a spent drive, or one that never fills it in. */
  private static Optional<Long> unlessUnset(Optional<Long> raw, Optional<Long> normalised) {
    return raw.filter(left -> left > 0 || normalised.orElse(100L) < 100);
  }

  private Optional<Figure<Long>> written(JsonNode attribute) {
    long unitBytes =
        switch (key(attribute)) {
          case "225 Host_Writes_32MiB", "241 Host_Writes_32MiB" -> 32L << 20;
          case "241 Host_Writes_GiB", "241 Lifetime_Writes_GiB", "241 Total_Writes_GiB" -> 1L << 30;
          case "241 Total_LBAs_Written" -> isOf("Samsung") ? sectorBytes() : 0;
          case "246 Total_LBAs_Written" -> sectorBytes();
          default -> 0;
        };
    return SmartWear.bytes(attribute.at("/raw/value"), unitBytes, "attribute " + key(attribute));
  }
}
