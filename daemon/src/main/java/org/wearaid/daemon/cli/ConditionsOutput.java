package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.util.List;
import org.wearaid.daemon.setting.Quantities;
import org.wearaid.sim.plan.Conditions;
import org.wearaid.sim.plan.Drives;
import org.wearaid.sim.plan.Load;
import org.wearaid.sim.trace.TraceSummary;

/** The conditions of a plan or a study, as JSON and as the assumptions that come with them. */
record ConditionsOutput(ConditionOptions.Resolved given) {
  /** Add keys; never rename or drop one. */
  ObjectNode json() {
    Conditions conditions = given.conditions();
    TraceSummary trace = given.trace();
    Drives drives = conditions.drives();
    Load load = conditions.load();
    Duration scrubs = conditions.scrubInterval();
    return JsonNodeFactory.instance
        .objectNode()
        .put("members", drives.count())
        .put("member_bytes", drives.sizeBytes())
        .put("endurance_bytes", drives.enduranceBytes())
        .put("life_used", drives.lifeUsed())
        .put("drive_model", drives.model().word())
        .put("write_bytes_per_day", load.writeBytesPerDay())
        .put("read_bytes_per_day", load.readBytesPerDay())
        .put("fill", load.dataBytes() == null ? Double.valueOf(load.fill()) : null)
        .put("data_bytes", load.dataBytes())
        .put("reserve", conditions.reserve())
        .put("mission_days", Units.inDays(conditions.mission()))
        .put("scrub_interval_days", scrubs == null ? null : Double.valueOf(Units.inDays(scrubs)))
        .put("rebuild_days", Units.inDays(conditions.rebuildTime()))
        .put("page_error_rate", conditions.errorsPerBit())
        .set("trace", trace == null ? null : TraceOptions.toJson(trace));
  }

  String headline() {
    Conditions conditions = given.conditions();
    Load load = conditions.load();
    Long dataBytes = load.dataBytes();
    int count = conditions.drives().count();
    return "%s of %s, %s written a day, %s, for %s."
        .formatted(
            count == 1 ? "1 drive" : count + " drives",
            Units.size(conditions.drives().sizeBytes()),
            Units.size((long) load.writeBytesPerDay()),
            dataBytes == null
                ? Units.share(load.fill()) + " full"
                : Units.size(dataBytes) + " of data",
            Quantities.duration(conditions.mission()));
  }

  List<String> lossAssumptions() {
    Conditions conditions = given.conditions();
    Duration scrubs = conditions.scrubInterval();
    return List.of(
        "Drives have the bad chips and blocks of %s in the field (Kishani et al., Table VII), whatever their size. The spread of bad blocks over drives is fitted to that table."
            .formatted(conditions.drives().model().word()),
        "Bad pages are assumed: %s for each bit that a new drive moves, and more with wear. Clients read %s a day."
            .formatted(
                Units.figure(conditions.errorsPerBit()),
                Units.size((long) conditions.load().readBytesPerDay())),
        "A bad block or page loses its data, and only a scrub (%s) or a rebuild (%s) finds it."
            .formatted(
                scrubs == null ? "off" : "every " + Quantities.duration(scrubs),
                Quantities.duration(conditions.rebuildTime())),
        "For the chance of loss drives start new, fail independently, and are replaced before they wear out.");
  }
}
