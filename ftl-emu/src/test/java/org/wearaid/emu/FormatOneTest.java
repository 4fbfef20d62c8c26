package org.wearaid.emu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wearaid.block.linux.Access;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Origin;
import org.wearaid.emu.spec.Preset;
import org.wearaid.emu.spec.Retention;
import org.wearaid.emu.spec.Separation;
import org.wearaid.model.amplification.CleaningPolicy;
import org.wearaid.model.error.ErrorModel;

/**
 * Opens an image that the first release wrote, which every later one must open. Never replace it.
 *
 * <p>Page n holds the 16-bit number {@code 1000 + n} throughout, and page 9 is trimmed. Cleaning
 * has run, page 3 was then lost, and the blocks have two parities. Pages 20 and 22 are destroyed.
 */
class FormatOneTest {
  static final DriveSpec SPEC =
      DriveSpec.builder(96 * Host.PAGE, Preset.TLC)
          .chips(2)
          .pagesPerBlock(8)
          .overprovision(1.5)
          .spareBlocks(5)
          .peCycles(2500)
          .errors(ErrorModel.POWER_LAW)
          .codewords(8)
          .eccBits(8)
          .readMicros(301)
          .programMicros(2002)
          .eraseMicros(5003)
          .cleaning(CleaningPolicy.FIFO)
          .wearGap(17)
          .teccThreshold(0.75)
          .readAfterWrite(true)
          .readReclaim(false)
          .retention(Retention.INCREMENTAL)
          .parities(2)
          .separation(Separation.FIXED)
          .seed(42)
          .build();

  static byte[] content(int page) {
    ByteBuffer bytes = ByteBuffer.allocate(Host.PAGE);
    while (page != 9 && bytes.hasRemaining()) {
      bytes.putShort((short) (1000 + page));
    }
    return bytes.array();
  }

  @Test
  void theFirstFormatOpensWithItsDataWearAndParity(@TempDir Path folder) throws IOException {
    Path file = folder.resolve("drive");
    try (InputStream image = new GZIPInputStream(getClass().getResourceAsStream("format-1.gz"))) {
      Files.copy(image, file);
    }
    try (EmulatedSsd drive = EmulatedSsd.open(file, Access.READ_WRITE, Timing.STOPPED)) {
      DriveInfo info = drive.info();
      assertThat(info.spec()).isEqualTo(SPEC);
      assertThat(info.age()).isEqualTo(Duration.ofDays(60));
      assertThat(info.livePages()).isEqualTo(94);
      assertThat(info.wear().minCycles()).isEqualTo(2001);
      assertThat(info.wear().maxCycles()).isEqualTo(2011);
      assertThat(info.count(Counter.HOST_BYTES_WRITTEN)).isEqualTo(5_402_624);
      assertThat(info.count(Counter.CLEANING_PAGES)).isEqualTo(591);
      assertThat(info.count(Counter.PARITY_PAGES)).isEqualTo(48);
      assertThat(info.count(Counter.BLOCK_ERASES)).isEqualTo(286);
      assertThat(info.count(Counter.LOST_PAGES)).isOne();
      assertThat(Origin.of(info.spec().cells()))
          .isEqualTo(new Origin(Preset.TLC, true, ErrorModel.POWER_LAW, 10_000));
      assertThat(drive.unreadablePages()).isOne();
      Host host = new Host(drive);
      assertThatThrownBy(() -> host.readPage(3)).hasMessageContaining("cannot correct");
      for (int page = 0; page < host.pageCount(); page++) {
        if (page != 3) {
          assertThat(host.readPage(page)).as("page %d", page).isEqualTo(content(page));
        }
      }
      assertThat(drive.info().count(Counter.PARITY_RECOVERIES)).isEqualTo(2);
      host.fill(1);
      assertThat(host.unreadablePages(1)).isEmpty();
    }
  }
}
