package org.wearaid.daemon.member;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;

/** How a tier's slots are written: as commands take them. A spare has none. */
public enum SlotNames {
  MEMBERS,
  CACHE;

  /** Empty for a spare. */
  public String of(int slot) {
    return json(slot).asText("");
  }

  /** A member's is a number, and a cache drive's is text. */
  public JsonNode json(int slot) {
    JsonNodeFactory json = JsonNodeFactory.instance;
    if (slot < 0) {
      return json.nullNode();
    }
    return this == MEMBERS ? json.numberNode(slot) : json.textNode("cache" + slot);
  }
}
