package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** Results in columns, for a terminal. */
final class TextTable {
  private static final MathContext DIGITS = new MathContext(4);

  private TextTable() {}

  /** Each column is as wide as its widest cell. */
  static String of(List<List<String>> rows) {
    int[] widths = new int[rows.getFirst().size()];
    for (List<String> row : rows) {
      Arrays.setAll(widths, column -> Math.max(widths[column], row.get(column).length()));
    }
    StringJoiner lines = new StringJoiner("\n");
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int column = 0; column < widths.length; column++) {
        line.append(row.get(column)).repeat(' ', widths[column] + 2 - row.get(column).length());
      }
      lines.add(line.toString().stripTrailing());
    }
    return lines.toString();
  }

  static String ofFields(JsonNode object) {
    return of(fields(object, ""));
  }

  /** A name and a value for each key, with those of inner objects indented. */
  static List<List<String>> fields(JsonNode object, String indent) {
    List<List<String>> rows = new ArrayList<>();
    for (Map.Entry<String, JsonNode> field : object.properties()) {
      String name = indent + field.getKey().replace("_bytes", "").replace('_', ' ');
      rows.add(List.of(name, text(field.getKey(), field.getValue())));
      rows.addAll(fields(field.getValue(), indent + "  "));
    }
    return rows;
  }

  private static String text(String key, JsonNode value) {
    if (key.contains("_bytes")) {
      return Units.size(value.asLong());
    }
    if (value.isFloatingPointNumber()) {
      return BigDecimal.valueOf(value.asDouble())
          .round(DIGITS)
          .stripTrailingZeros()
          .toPlainString();
    }
    return value.asText("-");
  }
}
