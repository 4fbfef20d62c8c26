package org.wearaid.daemon.metrics;

import java.util.Map;
import java.util.Set;
import org.wearaid.array.ArrayStatus;
import org.wearaid.array.Traffic;
import org.wearaid.array.Upkeep;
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
    Map<String, DriveInfo> emulated,
    Set<String> deleted) {}
