package org.wearaid.daemon.config;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Guesses what the author of a wrong line meant. A guess is shown, and never acted on. */
final class Hints {
  private static final int MAX_LINE_CHARS = 400;
  private static final Pattern ASSIGNMENT =
      Pattern.compile("\\s*(?:--)?([\\w-]+)\\s*[=:\\s]\\s*([^\\s#=][^#]*?)\\s*(?:#.*)?");
  private static final Map<String, String> SYNONYMS =
      Map.of(
          "devices", "members", "drives", "members", "disks", "members", "name", "array", "uuid",
          "array", "id", "array", "listen", "nbd", "port", "nbd", "mount", "fuse", "socket",
          "control");

  private Hints() {}

  /** The key that is nearest to the word in spelling or in meaning, if any is near. */
  static Optional<String> key(String word, List<String> keys) {
    if (word.length() > MAX_LINE_CHARS) {
      return Optional.empty();
    }
    String plain = word.toLowerCase(Locale.ROOT).replace('_', '-').replaceFirst("^-+", "");
    return Stream.concat(keys.stream(), SYNONYMS.keySet().stream().sorted())
        .filter(key -> distance(plain, key) <= key.length() / 3)
        .min(Comparator.comparingInt(key -> distance(plain, key)))
        .map(key -> SYNONYMS.getOrDefault(key, key))
        .or(() -> keys.stream().filter(key -> sharesAWord(plain, key)).findFirst());
  }

  private static boolean sharesAWord(String typed, String key) {
    return ("-" + typed + "-").contains("-" + key + "-") || key.startsWith(typed + "-");
  }

  static Optional<Boolean> truth(String word) {
    return switch (word.strip().toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on", "1" -> Optional.of(true);
      case "false", "no", "off", "0" -> Optional.of(false);
      default -> Optional.empty();
    };
  }

  /** The remedy for a line that is not TOML. */
  static String syntax(String line, List<String> keys, List<String> switches) {
    if (line.chars().anyMatch(c -> c >= 0x2018 && c <= 0x201e)) {
      return "use straight quotes (\"), not curly ones";
    }
    if (line.chars().anyMatch(c -> c > 127 && isInvisible(c))) {
      return "retype the line, which has an invisible character or a special space";
    }
    if (line.stripLeading().startsWith("```")) {
      return "remove the Markdown fence (```) from around the text";
    }
    if (line.stripLeading().startsWith(";") || line.stripLeading().startsWith("//")) {
      return "start a comment with #";
    }
    return mend(line, keys, switches)
        .filter(
            mended -> !line.replace(" ", "").replace('\'', '"').startsWith(mended.replace(" ", "")))
        .map(mended -> "did you mean " + mended + "?")
        .orElse(
            line.contains("\\")
                ? "put text that has a backslash in 'single quotes'"
                : "write each key once, as key = \"text\" or key = [\"one\", \"two\"]");
  }

  private static boolean isInvisible(int c) {
    return Character.isSpaceChar(c) || Character.getType(c) == Character.FORMAT;
  }

  private static Optional<String> mend(String line, List<String> keys, List<String> switches) {
    Matcher parts = ASSIGNMENT.matcher(line);
    if (line.length() > MAX_LINE_CHARS || line.contains("\\") || !parts.matches()) {
      return Optional.empty();
    }
    String value = parts.group(2).replaceAll("[\"']", "");
    return key(parts.group(1), keys)
        .flatMap(key -> mendValue(key, value, switches).map(mended -> key + " = " + mended));
  }

  private static Optional<String> mendValue(String key, String value, List<String> switches) {
    if (switches.contains(key)) {
      return truth(value).map(String::valueOf);
    }
    if (!key.equals("members")) {
      return Optional.of('"' + value + '"');
    }
    List<String> paths =
        Stream.of(value.replaceAll("^\\[|]$", "").split("[,\\s]+"))
            .filter(path -> !path.isEmpty())
            .toList();
    return paths.isEmpty()
        ? Optional.empty()
        : Optional.of("[\"" + String.join("\", \"", paths) + "\"]");
  }

  /** Counts insertions, deletions, changes and swaps of neighbours. */
  private static int distance(String a, String b) {
    int[][] cost = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int change = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        cost[i][j] = Math.min(change, 1 + Math.min(cost[i - 1][j], cost[i][j - 1]));
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return cost[a.length()][b.length()];
  }
}
