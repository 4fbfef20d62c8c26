package org.wearaid.daemon.metrics;

import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.ArrayStatus;
import org.wearaid.array.CacheStatus;
import org.wearaid.array.MapReport;
import org.wearaid.array.RetentionReport;
import org.wearaid.array.StaleReport;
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
 * @param cache null if there is none
 * @param cacheArray the array that the cache's drives form; null if none is open
 */
public record Reading(
    ArrayStatus status,
    Upkeep upkeep,
    Traffic traffic,
    WearReport wear,
    RetentionReport retention,
    MapReport map,
    StaleReport stale,
    Map<String, Emulated> emulated,
    Set<String> deleted,
    @Nullable CacheStatus cache,
    @Nullable Reading cacheArray) {

  /** An emulated SSD, and the TECC threshold that is in force in it. */
  public record Emulated(DriveInfo info, double teccThreshold) {}

  public static Reading of(Volume volume, Map<String, Emulated> emulated, Set<String> deleted) {
    // In this order, the members show the outcome of a rebuild that is no longer listed.
    Upkeep upkeep = volume.upkeep();
    ArrayStatus status = volume.status();
    Volume cacheArray = volume.cacheArray();
    return new Reading(
        status,
        upkeep,
        volume.traffic(),
        volume.wear(),
        volume.retention(),
        volume.map(),
        volume.stale(),
        emulated,
        deleted,
        volume.cache(),
        cacheArray == null ? null : of(cacheArray, emulated, deleted));
  }

  /** This one, and then its cache's array. */
  public List<Reading> tiers() {
    return cacheArray == null ? List.of(this) : List.of(this, cacheArray);
  }

  /** Until the first of the members in service wears out; null if that is not known of any. */
  public @Nullable Duration timeLeft() {
    return wear.members().stream()
        .flatMap(member -> Stream.ofNullable(member.timeLeft()))
        .min(Comparator.naturalOrder())
        .orElse(null);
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
