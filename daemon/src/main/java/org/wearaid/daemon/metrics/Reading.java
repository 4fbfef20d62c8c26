package org.wearaid.daemon.metrics;

import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.ArrayStatus;
import org.wearaid.array.RetentionReport;
import org.wearaid.array.Traffic;
import org.wearaid.array.Upkeep;
import org.wearaid.array.Volume;
import org.wearaid.array.WearReport;
import org.wearaid.emu.DriveInfo;

/**
 * A served array at one moment.
 *
 * @param emulated by path, the members that are emulated SSDs
 * @param deleted the paths of the members whose file or device node is gone
 */
public record Reading(
    ArrayStatus status,
    Upkeep upkeep,
    Traffic traffic,
    WearReport wear,
    RetentionReport retention,
    Map<String, Emulated> emulated,
    Set<String> deleted) {

  /** An emulated SSD, and the TECC threshold that is in force in it. */
  public record Emulated(DriveInfo info, double teccThreshold) {}

  public static Reading of(Volume volume, Map<String, Emulated> emulated, Set<String> deleted) {
    // In this order, the members show the outcome of a rebuild that is no longer listed.
    Upkeep upkeep = volume.upkeep();
    ArrayStatus status = volume.status();
    return new Reading(
        status, upkeep, volume.traffic(), volume.wear(), volume.retention(), emulated, deleted);
  }

  /** Null for a member that is missing, or that left while the reading was taken. */
  public WearReport.@Nullable Member wearOf(ArrayStatus.Member member) {
    return wear.members().stream()
        .filter(each -> each.path().equals(member.path()))
        .findFirst()
        .orElse(null);
  }

  public @Nullable Emulated emulatedAs(ArrayStatus.Member member) {
    return member.path() == null ? null : emulated.get(member.path());
  }
}
