package org.wearaid.daemon.service;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.ArrayStatus;
import org.wearaid.array.RetentionReport;
import org.wearaid.array.WearReport;
import org.wearaid.daemon.metrics.Reading;
import org.wearaid.emu.Counter;

/** The keys of {@code status} that describe wear and age. Add keys; never rename or drop one. */
record WearJson(Reading reading, DriveGauge gauge, Instant now) {
  private static final JsonNodeFactory JSON = JsonNodeFactory.instance;
  private static final double DAY_SECONDS = 86_400;

  /** An idle drive's time left has no bound, and a date needs one. */
  private static final Duration FURTHEST_DATE = Duration.ofDays(36_500);

  ObjectNode ofArray() {
    WearReport.Separation separation = reading.wear().separation();
    RetentionReport retention = reading.retention();
    ObjectNode json = JSON.objectNode();
    json.putObject("fsi")
        .put("state", StatusJson.word(separation.state()))
        .put("target_days", days(reading.upkeep().settings().fsi()))
        .put("projected_days", days(separation.projected()))
        .put("dummy_write_ratio", separation.dummyRatio())
        .put("slowdown", separation.slowdown())
        .put("advice", separation.advice());
    json.put("vertical_parity_pages", retention.verticalParityPages());
    json.putObject("retention")
        .put("safe_days", days(retention.safePeriod()))
        .put("extended_safe_days", days(retention.extendedSafePeriod()))
        .put("oldest_data_days", days(retention.oldestData()))
        .put("due_segments", retention.dueSegments())
        .put("covered_segments", retention.coveredSegments())
        .put("refreshed_segments", retention.refreshedSegments())
        .put("rewritten_segments", retention.rewrittenSegments());
    return json;
  }

  ObjectNode of(ArrayStatus.Member member) {
    WearReport.Member known = reading.wearOf(member);
    WearReport.Member wear =
        known != null ? known : new WearReport.Member("", null, null, null, null, 0, null);
    Duration age = wear.readingAge();
    Reading.Emulated emulated = reading.emulatedAs(member);
    return JSON.objectNode()
        .put("life_used", wear.lifeUsed())
        .put("wear_source", wear.source() == null ? null : StatusJson.word(wear.source()))
        .put("wear_age_seconds", age == null ? null : Long.valueOf(age.toSeconds()))
        .put("wear_problem", member.path() == null ? null : gauge.problem(member.path()))
        .put("days_left", days(wear.timeLeft()))
        .put("wear_out", dateAfter(wear.timeLeft()))
        .put("wear_out_turn", wear.turn())
        .put("dummy_bytes_written", known == null ? null : Long.valueOf(known.dummyBytesWritten()))
        .put("tecc_threshold", emulated == null ? null : Double.valueOf(emulated.teccThreshold()))
        .put(
            "ecc_write_back_pages",
            emulated == null
                ? null
                : Long.valueOf(emulated.info().count(Counter.WRITE_BACK_PAGES)));
  }

  private @Nullable String dateAfter(@Nullable Duration time) {
    return time == null || time.compareTo(FURTHEST_DATE) > 0
        ? null
        : now.plus(time).truncatedTo(ChronoUnit.SECONDS).toString();
  }

  private static @Nullable Double days(@Nullable Duration time) {
    return time == null ? null : time.toSeconds() / DAY_SECONDS;
  }
}
