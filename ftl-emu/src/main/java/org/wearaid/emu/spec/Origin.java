package org.wearaid.emu.spec;

import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wearaid.model.error.ErrorModel;
import org.wearaid.model.error.WearCurve;

/**
 * The choices that give a drive's {@link Cells}. A drive stores only the figures that followed from
 * them, so they are worked out backwards.
 *
 * @param preset the one that shares most figures with the cells; null if two share as many
 * @param modified whether the cells differ from every preset's, past and present
 * @param errors the published model that the cells follow; null for any other
 * @param curveCycles as in {@link SpecBuilder#curveCycles}; null if {@code errors} is
 */
public record Origin(
    @Nullable Preset preset,
    boolean modified,
    @Nullable ErrorModel errors,
    @Nullable Integer curveCycles) {

  public static Origin of(Cells cells) {
    for (ErrorModel model : List.of(ErrorModel.POWER_LAW, ErrorModel.EXPONENTIAL)) {
      double factor = acceleration(model.perDay(), cells.errors().perDay());
      int curveCycles = (int) Math.rint(factor * cells.peCycles());
      if (curveCycles > 0
          && model.accelerated((double) curveCycles / cells.peCycles()).equals(cells.errors())) {
        return of(cells, model, curveCycles);
      }
    }
    return of(cells, null, null);
  }

  private static Origin of(Cells cells, @Nullable ErrorModel model, @Nullable Integer curveCycles) {
    List<Preset> ranked =
        Stream.of(Preset.values())
            .sorted(Comparator.comparingLong(preset -> differences(preset, cells, model)))
            .toList();
    long fewest = differences(ranked.getFirst(), cells, model);
    return new Origin(
        fewest < differences(ranked.get(1), cells, model) ? ranked.getFirst() : null,
        fewest > 0 || !Integer.valueOf(SpecBuilder.MEASURED_PE_CYCLES).equals(curveCycles),
        model,
        curveCycles);
  }

  private static double acceleration(WearCurve published, WearCurve actual) {
    return published.growth() > 0
        ? actual.growth() / published.growth()
        : Math.pow(actual.scale() / published.scale(), 1 / published.power());
  }

  private static long differences(Preset preset, Cells cells, @Nullable ErrorModel model) {
    return preset.editions().stream()
        .mapToLong(usual -> differences(usual, cells, model))
        .min()
        .orElseThrow();
  }

  private static long differences(Cells usual, Cells cells, @Nullable ErrorModel model) {
    return Stream.of(
            usual.peCycles() == cells.peCycles(),
            usual.errors().equals(model),
            usual.ecc().codewords() == cells.ecc().codewords(),
            usual.ecc().correctableBits() == cells.ecc().correctableBits(),
            usual.latency().readMicros() == cells.latency().readMicros(),
            usual.latency().programMicros() == cells.latency().programMicros(),
            usual.latency().eraseMicros() == cells.latency().eraseMicros())
        .filter(same -> !same)
        .count();
  }
}
