package org.wearaid.daemon.smart;

import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigDecimal;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a drive says of its wear. A figure that cannot be read with confidence is null.
 *
 * @param lifeUsed 0 when new and 1 when the rated life is spent; it may pass 1
 */
public record SmartWear(
    @Nullable String model, @Nullable Figure<Double> lifeUsed, @Nullable Figure<Long> written) {

  private static final String NVME_LOG = "nvme_smart_health_information_log";
  private static final long NVME_UNIT_BYTES = 512_000;

  /** A value, and the field that it came from. */
  public record Figure<T>(T value, String source) {}

  /**
   * Reads the output of {@code smartctl --json}. Its own summary, {@code endurance_used}, is passed
   * over: it takes the normalised value of attributes that some drives leave at 100.
   */
  public static SmartWear of(JsonNode report) {
    AtaReport ata = new AtaReport(report);
    JsonNode nvme = report.path(NVME_LOG);
    JsonNode model =
        report.has("model_name") ? report.path("model_name") : report.path("scsi_model_name");
    return new SmartWear(
        model.textValue(),
        percentUsed(nvme.path("percentage_used"), "NVMe percentage used")
            .or(
                () ->
                    percentUsed(
                        report.path("scsi_percentage_used_endurance_indicator"),
                        "SCSI endurance indicator"))
            .or(ata::lifeUsed)
            .orElse(null),
        bytes(nvme.path("data_units_written"), NVME_UNIT_BYTES, "NVMe data units written")
            .or(() -> scsiWritten(report))
            .or(ata::written)
            .orElse(null));
  }

  /** Each standard gives the percentage one byte. */
  static Optional<Figure<Double>> percentUsed(JsonNode percent, String source) {
    return count(percent).filter(n -> n <= 255).map(n -> new Figure<>(n / 100.0, source));
  }

  static Optional<Figure<Long>> bytes(JsonNode units, long unitBytes, String source) {
    return count(units)
        .filter(n -> unitBytes > 0 && n <= Long.MAX_VALUE / unitBytes)
        .map(n -> new Figure<>(n * unitBytes, source));
  }

  static Optional<Long> count(JsonNode number) {
    return number.isIntegralNumber() && number.canConvertToLong() && number.longValue() >= 0
        ? Optional.of(number.longValue())
        : Optional.empty();
  }

  private static Optional<Figure<Long>> scsiWritten(JsonNode report) {
    String gigabytes = report.at("/scsi_error_counter_log/write/gigabytes_processed").asText();
    if (!gigabytes.matches("\\d{1,9}([.,]\\d{1,9})?")) {
      return Optional.empty();
    }
    long bytes = new BigDecimal(gigabytes.replace(',', '.')).movePointRight(9).longValueExact();
    // Drives that do not keep this count give 0.
    return bytes == 0
        ? Optional.empty()
        : Optional.of(new Figure<>(bytes, "SCSI gigabytes processed"));
  }
}
