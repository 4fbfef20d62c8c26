package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Results in columns, for a terminal. */
final class TextTable {
  private static final MathContext DIGITS = new MathContext(4);
  private static final Pattern LINE = Pattern.compile("(.{1,96}|\\S+)(?: +|$)", Pattern.DOTALL);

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

  /** Sentences under a title, each behind a dash. */
  static String list(String title, List<String> items) {
    StringJoiner lines = new StringJoiner("\n").add(title);
    items.forEach(item -> lines.add(wrapped("- " + item, "  ")));
    return lines.toString();
  }

  /** Breaks lines between words, and indents all but the first. */
  static String wrapped(String text, String indent) {
    return LINE.matcher(text)
        .results()
        .map(line -> line.group(1))
        .collect(Collectors.joining("\n" + indent));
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
