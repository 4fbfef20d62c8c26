package org.wearaid.emu.spec;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.wearaid.model.error.Ecc;
import org.wearaid.model.error.ErrorModel;
import org.wearaid.model.error.WearCurve;

class OriginTest {
  private static SpecBuilder spec(Preset preset) {
    return DriveSpec.builder(64 << 20, preset);
  }

  private static Origin of(SpecBuilder spec) {
    return Origin.of(spec.build().cells());
  }

  @ParameterizedTest
  @EnumSource
  void aPresetIsKnownByItsFigures(Preset preset) {
    assertThat(of(spec(preset)))
        .isEqualTo(new Origin(preset, false, preset.cells().errors(), 10_000));
  }

  @ParameterizedTest
  @CsvSource({"3000, 1", "1, 2147483647", "100000000, 1", "7, 12345", "10000, 9999"})
  void theModelAndItsCyclesComeBackExactly(int peCycles, int curveCycles) {
    for (ErrorModel model : new ErrorModel[] {ErrorModel.POWER_LAW, ErrorModel.EXPONENTIAL}) {
      assertThat(of(spec(Preset.TLC).peCycles(peCycles).curveCycles(curveCycles).errors(model)))
          .isEqualTo(new Origin(Preset.TLC, true, model, curveCycles));
    }
  }

  @Test
  void whatCannotBeToldIsNull() {
    ErrorModel own = new ErrorModel(WearCurve.ZERO, new WearCurve(1e-9, 1, 1e-4), WearCurve.ZERO);
    assertThat(of(spec(Preset.MLC).errors(own)))
        .isEqualTo(new Origin(Preset.MLC, true, null, null));
    SpecBuilder between =
        spec(Preset.MLC).peCycles(5).eccBits(5).readMicros(5).programMicros(5).eraseMicros(5);
    assertThat(of(between).preset()).isNull();
  }

  @Test
  void anSlcDriveOfTheFirstReleaseIsStillKnown() {
    Cells first =
        new Cells(
            100_000,
            ErrorModel.EXPONENTIAL.accelerated(0.1),
            new Ecc(1, 32),
            new Latency(40, 200, 1500));
    assertThat(Origin.of(first))
        .isEqualTo(new Origin(Preset.SLC, false, ErrorModel.EXPONENTIAL, 10_000));
    assertThat(of(spec(Preset.SLC).eccBits(33)).modified()).isTrue();
  }
}
