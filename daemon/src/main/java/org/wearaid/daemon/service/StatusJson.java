package org.wearaid.daemon.service;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Locale;
import org.wearaid.array.ArrayStatus;
import org.wearaid.daemon.member.Members;
import org.wearaid.erasure.Codes;

/** An array's status under the keys that scripts rely on. Add keys; never rename or drop one. */
final class StatusJson {
  private StatusJson() {}

  static ObjectNode of(ArrayStatus status, Members held) {
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("name", status.name())
            .put("id", status.id().toString())
            .put("level", word(status.level()))
            .put("state", word(status.state()))
            .put("failures_tolerated", status.failuresTolerated())
            .put("problem", status.problem())
            .put("size_bytes", status.sizeBytes())
            .put("live_bytes", status.liveBytes())
            .put("user_bytes_written", status.userBytesWritten())
            .put("cleaner_bytes_written", status.cleanerBytesWritten())
            .put("lost_pages", status.lostPages())
            .put("vertical_parity_pages", 0)
            .put("reserve", status.reserve())
            .put("kernel", Codes.kernelName());
    json.putObject("settings");
    ArrayNode members = json.putArray("members");
    for (ArrayStatus.Member member : status.members()) {
      members
          .addObject()
          .put("slot", member.slot())
          .put("path", member.path())
          .put("state", word(member.state()))
          .put("bytes_written", member.bytesWritten())
          .put("dummy_bytes_written", 0)
          .put("repaired_pages", member.repairedPages())
          .put("read_errors", member.readErrors())
          .put("life_used", held.lifeUsed(member.path()));
    }
    ArrayNode ignored = json.putArray("ignored");
    held.skipped().forEach(ignored::add);
    status.ignored().forEach(ignored::add);
    return json;
  }

  private static String word(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT);
  }
}
