package org.wearaid.array.recovery;

import org.wearaid.array.agent.Driver;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.map.SegmentTable;
import org.wearaid.array.stripe.Stripes;

/**
 * What recovery reads from and builds into. No agent runs yet, so the opening thread owns the map
 * and the table.
 */
public record Site(
    Stripes stripes, Driver driver, Damage damage, PageMap map, SegmentTable table) {}
