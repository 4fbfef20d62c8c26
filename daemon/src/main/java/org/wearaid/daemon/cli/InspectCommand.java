package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.MemberInfo;
import org.wearaid.array.MemberInspector;
import org.wearaid.block.linux.Access;
import org.wearaid.daemon.member.Members;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "inspect", description = "Show a member's label, even while it is in use.")
final class InspectCommand implements Callable<Integer> {
  private static final String LINE = "%-22s%s%n";

  @Option(names = "--json", description = "Print a JSON object.")
  boolean json;

  @Parameters(paramLabel = "MEMBER", description = "A block device or a file.")
  @Nullable Path member;

  @Override
  public Integer call() throws IOException {
    ObjectNode label = toJson(readLabel(Objects.requireNonNull(member)));
    if (json) {
      System.out.println(label);
    } else {
      label.properties().forEach(field -> print(field.getKey(), field.getValue()));
    }
    return ExitCode.OK;
  }

  private static MemberInfo readLabel(Path path) throws IOException {
    try (Members members = Members.openAll(List.of(path), Access.OBSERVE)) {
      return MemberInspector.inspect(members.drives().getFirst())
          .orElseThrow(() -> new IOException(path + " has no wearaid label; check the path"));
    }
  }

  private static ObjectNode toJson(MemberInfo info) {
    ObjectNode label =
        JsonNodeFactory.instance
            .objectNode()
            .put("name", info.name())
            .put("array_id", info.arrayId().toString())
            .put("level", info.level().name().toLowerCase(Locale.ROOT))
            .put("size_bytes", info.sizeBytes())
            .put("reserve", info.reserve())
            .put("role", info.role().name().toLowerCase(Locale.ROOT))
            .put("slot", info.role() == MemberInfo.Role.SPARE ? null : Integer.valueOf(info.slot()))
            .put("member_id", info.memberId().toString())
            .put("clean", info.clean())
            .put("intact_labels", info.intactLabels())
            .put("created", info.created().toString())
            .put("updated", info.updated().toString())
            .put("format_version", info.formatVersion())
            .put("generation", info.generation())
            .put("minimum_member_bytes", info.minimumMemberBytes())
            .put("column_bytes", info.columnBytes())
            .put("segment_count", info.segmentCount())
            .put("durable_sequence", info.durableSequence())
            .put("checkpoint_sequence", info.checkpointSequence());
    ArrayNode roster = label.putArray("roster");
    for (MemberInfo.Slot slot : info.roster()) {
      roster
          .addObject()
          .put("slot", slot.slot())
          .put("member_id", slot.memberId().toString())
          .put("dropped_at_sequence", slot.droppedAtSequence());
    }
    return label;
  }

  private static void print(String key, JsonNode value) {
    if (key.equals("roster")) {
      value.forEach(InspectCommand::printSlot);
    } else if (key.equals("reserve")) {
      System.out.printf(LINE, key, Units.share(value.asDouble()));
    } else if (key.endsWith("_bytes")) {
      String name = key.replace("_bytes", "").replace('_', ' ');
      System.out.printf(LINE, name, Units.size(value.asLong()) + " (" + value + " bytes)");
    } else {
      System.out.printf(LINE, key.replace('_', ' '), value.asText("-"));
    }
  }

  private static void printSlot(JsonNode slot) {
    JsonNode dropped = slot.path("dropped_at_sequence");
    String state = dropped.isNull() ? "active" : "dropped at sequence " + dropped;
    System.out.printf(
        LINE, "roster slot " + slot.path("slot"), slot.path("member_id").asText() + "  " + state);
  }
}
