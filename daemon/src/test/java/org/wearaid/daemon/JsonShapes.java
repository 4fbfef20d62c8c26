package org.wearaid.daemon;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toList;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * The keys in all that each command has printed, by their paths. A key's traits are its type, where
 * it was not null, and {@code always} if no object in its place went without it.
 */
final class JsonShapes {
  private final Map<String, List<JsonNode>> outputsByCommand = new HashMap<>();

  void add(String command, JsonNode output) {
    outputsByCommand.computeIfAbsent(command, _ -> new ArrayList<>()).add(output);
  }

  Listing listing() {
    Listing listing = new Listing();
    outputsByCommand.forEach((command, outputs) -> descend(command + " ", outputs, listing));
    return listing;
  }

  private static void describe(String path, List<JsonNode> values, Listing listing) {
    listing.add(path, values.stream().filter(v -> !v.isNull()).map(JsonShapes::typeOf).toList());
    descend(path, values, listing);
  }

  private static void descend(String path, List<JsonNode> values, Listing listing) {
    List<JsonNode> elements =
        values.stream().filter(JsonNode::isArray).flatMap(JsonNode::valueStream).toList();
    if (!elements.isEmpty()) {
      describe(path + "[]", elements, listing);
    }
    List<JsonNode> objects = values.stream().filter(JsonNode::isObject).toList();
    objects.stream()
        .flatMap(JsonNode::propertyStream)
        .collect(groupingBy(Map.Entry::getKey, mapping(Map.Entry::getValue, toList())))
        .forEach(
            (key, found) -> {
              describe(path + "." + key, found, listing);
              if (found.size() == objects.size()) {
                listing.add(path + "." + key, List.of("always"));
              }
            });
  }

  private static String typeOf(JsonNode value) {
    return value.getNodeType().name().toLowerCase(Locale.ROOT);
  }
}
