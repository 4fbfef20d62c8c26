package org.wearaid.emu.spec;

import java.util.List;
import org.wearaid.model.error.Ecc;
import org.wearaid.model.error.ErrorModel;

/** Classes of flash. The manual says which figures are published and which are assumed. */
public enum Preset {
  SLC,
  MLC,
  TLC;

  public int peCycles() {
    return cells().peCycles();
  }

  Cells cells() {
    return switch (this) {
      // An assumption: SLC has MLC's curves, so it needs no less ECC to retain data as long.
      case SLC ->
          new Cells(100_000, ErrorModel.EXPONENTIAL, new Ecc(1, 64), new Latency(40, 200, 1500));
      case MLC ->
          new Cells(10_000, ErrorModel.EXPONENTIAL, new Ecc(1, 61), new Latency(200, 1000, 3000));
      case TLC ->
          new Cells(3000, ErrorModel.POWER_LAW, new Ecc(8, 8), new Latency(300, 2000, 5000));
    };
  }

  /** The figures that this name has ever stood for; drives made with each are still about. */
  List<Cells> editions() {
    Cells now = cells();
    return this == SLC
        ? List.of(now, new Cells(now.peCycles(), now.errors(), new Ecc(1, 32), now.latency()))
        : List.of(now);
  }
}
