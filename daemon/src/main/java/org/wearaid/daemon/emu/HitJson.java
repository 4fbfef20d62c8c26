package org.wearaid.daemon.emu;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import org.wearaid.emu.Fault;
import org.wearaid.emu.Hit;

/** What faults hit, under the keys that scripts rely on. Add keys; never rename or drop one. */
final class HitJson {
  /** Offsets listed in one answer, which must fit a control message. */
  private static final int MAX_OFFSETS = 32_768;

  private HitJson() {}

  static ArrayNode of(List<Hit> hits) {
    ArrayNode list = JsonNodeFactory.instance.arrayNode();
    int room = MAX_OFFSETS;
    for (Hit hit : hits) {
      ObjectNode json = summary(hit);
      if (hit.offsetsBytes().size() <= room) {
        room -= hit.offsetsBytes().size();
        hit.offsetsBytes().forEach(json.putArray("offsets")::add);
      } else {
        json.putNull("offsets");
      }
      list.add(json);
    }
    return list;
  }

  private static ObjectNode summary(Hit hit) {
    boolean page = hit.fault() instanceof Fault.BadPage;
    boolean block = hit.fault() instanceof Fault.BadBlock;
    List<Long> offsets = hit.offsetsBytes();
    return JsonNodeFactory.instance
        .objectNode()
        .put("fault", page ? "page" : block ? "block" : "chip")
        .put("chip", hit.address().chip())
        .put("block", page || block ? hit.address().block() : null)
        .put("page", page ? hit.address().page() : null)
        .put("live_pages", offsets.size())
        .put("first_offset", offsets.isEmpty() ? null : offsets.getFirst())
        .put("last_offset", offsets.isEmpty() ? null : offsets.getLast());
  }
}
