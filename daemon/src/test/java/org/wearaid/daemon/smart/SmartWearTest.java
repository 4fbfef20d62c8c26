package org.wearaid.daemon.smart;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SmartWearTest {
  private static final Path SAMPLES = Path.of("../../shared/data/smart");

  private static SmartWear read(String json) throws IOException {
    return SmartWear.of(new ObjectMapper().readTree(json.replace('\'', '"')));
  }

  private static void assertWear(SmartWear wear, Double lifeUsed, Long bytesWritten) {
    assertThat(wear.lifeUsed() == null ? null : wear.lifeUsed().value()).isEqualTo(lifeUsed);
    assertThat(wear.written() == null ? null : wear.written().value()).isEqualTo(bytesWritten);
  }

  @Test
  void nvmeMayPassItsRatedLifeAndCountsThousandsOfSectors() throws IOException {
    assertWear(
        read(
            "{'nvme_smart_health_information_log':"
                + " {'percentage_used': 130, 'data_units_written': 3, 'host_writes': 77}}"),
        1.3,
        1_536_000L);
  }

  @ParameterizedTest
  @CsvSource({"1234.567, 1234567000000", "'2,500', 2500000000", "0.000,", "1e9,"})
  void sasCountsDecimalGigabytes(String gigabytes, Long bytes) throws IOException {
    assertWear(
        read(
            "{'scsi_percentage_used_endurance_indicator': 4, 'scsi_error_counter_log':"
                + " {'write': {'gigabytes_processed': '%s'}}}".formatted(gigabytes)),
        0.04,
        bytes);
  }

  @ParameterizedTest
  @CsvSource({"true, 0.07, 40960", "false, 0.5,"})
  void validDeviceStatisticsGoBeforeAttributes(boolean valid, Double life, Long bytes)
      throws IOException {
    assertWear(
        read(
            """
            {'model_family': 'Intel', 'logical_block_size': 4096,
             'ata_smart_attributes': {'table': [
               {'id': 233, 'name': 'Media_Wearout_Indicator', 'value': 50}]},
             'ata_device_statistics': {'pages': [
               {'number': 6, 'table': [{'offset': 24, 'value': 9, 'flags': {'valid': true}}]},
               {'number': 1, 'table': [{'offset': 24, 'value': 10, 'flags': {'valid': %1$s}}]},
               {'number': 7, 'table': [{'offset': 8, 'value': 7, 'flags': {'valid': %1$s}}]}]}}
            """
                .formatted(valid)),
        life,
        bytes);
  }

  @ParameterizedTest
  @CsvSource({
    "Intel, 233, Media_Wearout_Indicator, 60, 0, 0.4,",
    "'', 233, Media_Wearout_Indicator, 100, 5000,,",
    "Phison, 233, Flash_Writes_GiB, 100, 5000,,",
    "Samsung, 177, Wear_Leveling_Count, 90, 300, 0.1,",
    "Silicon Motion, 177, Wear_Leveling_Count, 100, 300,,",
    "Phison, 231, SSD_Life_Left, 100, 70, 0.3,",
    "Phison, 231, SSD_Life_Left, 100, 0,,",
    "SandForce, 231, SSD_Life_Left, 80, 0, 0.2,",
    "Other, 231, SSD_Life_Left, 80, 80, 0.2,",
    "Other, 231, SSD_Life_Left, 100, 80,,",
    "Micron, 202, Percent_Lifetime_Remain, 253, 0,,",
    "Samsung, 241, Total_LBAs_Written, 99, 3,, 1536",
    "'', 241, Total_LBAs_Written, 99, 3,,",
    "Other, 241, Host_Writes_32MiB, 100, 2,, 67108864",
    "Other, 241, Lifetime_Writes_GiB, 100, 2,, 2147483648",
    "Other, 241, Lifetime_Writes_GiB, 100, 281474976710655,,"
  })
  void anAttributeCountsOnlyWhereItsMeaningIsKnown(
      String family, int id, String name, int normalised, long raw, Double life, Long bytes)
      throws IOException {
    assertWear(
        read(
            """
            {'model_family': '%s', 'logical_block_size': 512,
             'endurance_used': {'current_percent': 0}, 'ata_smart_attributes': {'table': [
               {'id': %d, 'name': '%s', 'value': %d, 'raw': {'value': %d}}]}}
            """
                .formatted(family, id, name, normalised, raw)),
        life,
        bytes);
  }

  /** Public reports that are not part of the project; the expected figures are model-labelled. */
  @ParameterizedTest
  @CsvSource({
    "MZ7WD240HAFV, 0.09, 216456537880, 512",
    "MZVL21T0HCLR, 0.16, 118137665, 512000",
    "CT250P2SSD8, 0, 1002900, 512000",
    "Micron_7450, 0, 27054698, 512000",
    "860-evo, 0.19, 64777770148, 512",
    "SSDSC2BB240G4, 0.78, 15376617, 33554432",
    "SSDSC2KB480G8, 0, 14308, 33554432",
    "Micron_5300, 0, 400292112400, 512",
    "SA400M8120G, 0.02, 398, 1073741824",
    "SKC400S371T, 0.26, 391741, 1073741824",
    "TS32GMTS400, 0.04, 30245, 33554432"
  })
  void reportsOfRealDrives(String model, double life, long units, long unitBytes)
      throws IOException {
    assumeTrue(Files.isDirectory(SAMPLES), "there are no sample reports beside the checkout");
    try (Stream<Path> files = Files.list(SAMPLES)) {
      Path file = files.filter(path -> path.toString().contains(model)).findAny().orElseThrow();
      assertWear(SmartWear.of(Smartctl.load(file)), life, units * unitBytes);
    }
  }
}
