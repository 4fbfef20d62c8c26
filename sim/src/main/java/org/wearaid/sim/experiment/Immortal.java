package org.wearaid.sim.experiment;

import org.wearaid.emu.spec.Cells;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Preset;
import org.wearaid.emu.spec.SpecBuilder;
import org.wearaid.model.error.Ecc;
import org.wearaid.model.error.ErrorModel;

/** The papers' drive: its errors follow the curves cycle for cycle, and no block wears out. */
final class Immortal {
  private Immortal() {}

  static SpecBuilder drive(long sizeBytes, ErrorModel errors, Ecc ecc, long seed) {
    return DriveSpec.builder(sizeBytes, Preset.MLC)
        .peCycles(Cells.MAX_PE_CYCLES)
        .curveCycles(Cells.MAX_PE_CYCLES)
        .errors(errors)
        .codewords(ecc.codewords())
        .eccBits(ecc.correctableBits())
        .wearGap(0)
        .readReclaim(false)
        .seed(seed);
  }
}
