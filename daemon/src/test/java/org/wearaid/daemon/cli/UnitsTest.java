package org.wearaid.daemon.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine.TypeConversionException;

class UnitsTest {
  @ParameterizedTest
  @CsvSource({
    "512, 512",
    "512b, 512",
    "64K, 65536",
    "1.5g, 1610612736",
    "10GiB, 10737418240",
    "10gib, 10737418240",
    "10GB, 10000000000",
    "1kb, 1000",
    "1P, 1125899906842624"
  })
  void sizesAreBinaryUnlessTheyEndInAPlainB(String text, long bytes) {
    assertThat(new Units.Size().convert(text)).isEqualTo(bytes);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "G", "-1", "1e3", "1,5G", "10Q", "1iB", "8E"})
  void otherSizesAreRefused(String text) {
    assertThatThrownBy(() -> new Units.Size().convert(text))
        .isInstanceOf(TypeConversionException.class);
  }

  @ParameterizedTest
  @CsvSource({"20%, 0.2, 20%", "7.5%, 0.075, 7.5%", "0.25, 0.25, 25%", "100%, 1, 100%"})
  void sharesAreReadAndShown(String text, double share, String shown) {
    assertThat(new Units.Share().convert(text)).isEqualTo(share);
    assertThat(Units.share(share)).isEqualTo(shown);
  }

  @ParameterizedTest
  @ValueSource(strings = {"20", "1", "-5%", "%", "NaN"})
  void otherSharesAreRefused(String text) {
    assertThatThrownBy(() -> new Units.Share().convert(text))
        .isInstanceOf(TypeConversionException.class);
  }

  @ParameterizedTest
  @CsvSource({"90s, 90", "10m, 600", "1.5H, 5400", "30d, 2592000", "2w, 1209600", "5y, 157680000"})
  void durationsAreRead(String text, long seconds) {
    assertThat(new Units.Time().convert(text)).hasSeconds(seconds);
  }

  @ParameterizedTest
  @ValueSource(strings = {"30", "-1d", "1mo", "d", "999999999999y"})
  void otherDurationsAreRefused(String text) {
    assertThatThrownBy(() -> new Units.Time().convert(text))
        .isInstanceOf(TypeConversionException.class);
  }

  @ParameterizedTest
  @CsvSource({"0, 0 B", "1023, 1023 B", "1024, 1.0 KiB", "1610612736, 1.5 GiB"})
  void sizesAreShownInBinaryUnits(long bytes, String shown) {
    assertThat(Units.size(bytes)).isEqualTo(shown);
  }
}
