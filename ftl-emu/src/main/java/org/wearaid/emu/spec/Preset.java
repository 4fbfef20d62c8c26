package org.wearaid.emu.spec;

import org.wearaid.model.error.Ecc;
import org.wearaid.model.error.ErrorModel;

/** Classes of flash. The manual says which figures are published and which are assumed. */
public enum Preset {
  SLC,
  MLC,
  TLC;

  Cells cells() {
    return switch (this) {
      case SLC ->
          new Cells(100_000, ErrorModel.EXPONENTIAL, new Ecc(1, 32), new Latency(40, 200, 1500));
      case MLC ->
          new Cells(10_000, ErrorModel.EXPONENTIAL, new Ecc(1, 61), new Latency(200, 1000, 3000));
      case TLC ->
          new Cells(3000, ErrorModel.POWER_LAW, new Ecc(8, 8), new Latency(300, 2000, 5000));
    };
  }
}
