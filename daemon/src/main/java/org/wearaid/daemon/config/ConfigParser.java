package org.wearaid.daemon.config;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tomlj.Toml;
import org.tomlj.TomlArray;
import org.tomlj.TomlParseError;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;
import org.wearaid.daemon.member.MemberPattern;
import org.wearaid.daemon.setting.Setting;

/** Parses a configuration: a pure function of its bytes, which touches no file. */
public final class ConfigParser {
  private static final String MEMBERS = "members";
  private static final List<String> SWITCHES =
      List.of("read-only", "salvage", "real-latency", "tls-verify-peer", "allow-plaintext");

  /** The members, the flags of {@code serve}, and the keys of {@code set}. */
  public static final List<String> KEYS =
      Stream.of(
              List.of(MEMBERS, "array", "nbd", "fuse", "metrics", "control"),
              List.of("time-scale", "tls-certificates", "map-cache"),
              SWITCHES,
              Setting.keys())
          .flatMap(List::stream)
          .toList();

  private final TomlTable table;
  private final Values values;

  private ConfigParser(TomlTable table, Path folder) {
    this.table = table;
    this.values = new Values(folder);
  }

  /** Relative paths in the result start from {@code folder}. */
  public static Config parse(byte[] bytes, Path folder) throws ConfigException {
    String text = ConfigText.decode(bytes);
    TomlParseResult toml = toml(text);
    if (toml.hasErrors()) {
      throw syntaxError(toml.errors().getFirst(), text);
    }
    return new ConfigParser(toml, folder).config();
  }

  private static TomlParseResult toml(String text) throws ConfigException {
    try {
      return Toml.parse(text);
    } catch (RuntimeException _) {
      // The library trips over some inline tables that are malformed, and does not say where.
      long line = text.substring(0, text.indexOf('{') + 1).lines().count();
      throw new ConfigException(
          (int) Math.max(1, line),
          "this cannot be read as TOML; write plain keys only, without { }");
    }
  }

  private static ConfigException syntaxError(TomlParseError error, String text) {
    int number = error.position().line();
    String line = text.lines().skip(number - 1L).findFirst().orElse("");
    return new ConfigException(
        number, error.getMessage() + "; " + Hints.syntax(line, KEYS, SWITCHES));
  }

  private Config config() throws ConfigException {
    for (String key : table.keySet()) {
      requireKnown(key);
    }
    return new Config(
        members(),
        text("array", Values::array),
        text("nbd", values::endpoint),
        new Security(
            text("tls-certificates", values::path),
            isOn("tls-verify-peer"),
            isOn("allow-plaintext")),
        text("fuse", values::path),
        text("metrics", MetricsAddress::parse),
        text("control", values::path),
        isOn("read-only"),
        isOn("salvage"),
        Objects.requireNonNullElse(text("time-scale", Values::timeScale), Config.EMPTY.timeScale()),
        isOn("real-latency"),
        Objects.requireNonNullElse(text("map-cache", Config::parseMapCache), 0L),
        settings());
  }

  private Map<Setting, String> settings() throws ConfigException {
    Map<Setting, String> settings = new EnumMap<>(Setting.class);
    for (Setting setting : Setting.values()) {
      String key = setting.key();
      Object value = table.get(key);
      if (value != null) {
        Object text = setting.isNumber() && value instanceof Number ? value.toString() : value;
        settings.put(
            setting, convert(key, lineOf(key), text, given -> Values.setting(setting, given)));
      }
    }
    return settings;
  }

  private void requireKnown(String key) throws ConfigException {
    if (table.get(List.of(key)) instanceof TomlTable) {
      throw new ConfigException(
          lineOf(key), "'" + key + "' starts a section, and there are none; write plain keys only");
    }

    if (!KEYS.contains(key)) {
      String remedy =
          Hints.key(key, KEYS)
              .map(meant -> "did you mean '" + meant + "'?")
              .orElse("the keys are " + String.join(", ", KEYS));
      throw new ConfigException(lineOf(key), "unknown key '" + key + "'; " + remedy);
    }
  }

  private List<MemberPattern> members() throws ConfigException {
    if (!(table.get(MEMBERS) instanceof TomlArray list)) {
      MemberPattern only = text(MEMBERS, values::member);
      return only == null ? List.of() : List.of(only);
    }
    List<MemberPattern> members = new ArrayList<>();
    for (int i = 0; i < list.size(); i++) {
      int line = Objects.requireNonNull(list.inputPositionOf(i)).line();
      members.add(convert(MEMBERS, line, list.get(i), values::member));
    }
    return members;
  }

  private boolean isOn(String key) throws ConfigException {
    Object value = Objects.requireNonNullElse(table.get(key), false);
    if (value instanceof Boolean isOn) {
      return isOn;
    }
    String remedy =
        Hints.truth(value.toString())
            .map(meant -> "did you mean " + key + " = " + meant + "?")
            .orElse("write one of them, without quotes");
    throw new ConfigException(lineOf(key), key + " is true or false; " + remedy);
  }

  private <T> @Nullable T text(String key, Function<String, T> meaning) throws ConfigException {
    Object value = table.get(key);
    return value == null ? null : convert(key, lineOf(key), value, meaning);
  }

  private static <T> T convert(String key, int line, Object value, Function<String, T> meaning)
      throws ConfigException {
    try {
      if (value instanceof String text) {
        if (text.isBlank()) {
          throw new IllegalArgumentException("the value is empty; give one, or remove it");
        }
        if (!text.equals(text.strip())) {
          throw new IllegalArgumentException(
              "the value starts or ends with a space; did you mean \"" + text.strip() + "\"?");
        }
        return meaning.apply(text);
      }
      if (value instanceof Number) {
        // Where the number would not do in quotes either, that is the more useful thing to say.
        T _ = meaning.apply(value.toString());
        throw new IllegalArgumentException("give text; did you mean \"" + value + "\"?");
      }
      throw new IllegalArgumentException("give one piece of text, in quotes");
    } catch (IllegalArgumentException e) {
      String problem = String.valueOf(e.getMessage());
      throw new ConfigException(
          line, problem.startsWith(key + ": ") ? problem : key + ": " + problem);
    }
  }

  private int lineOf(String key) {
    TomlPosition position = table.inputPositionOf(List.of(key));
    return position == null ? 1 : position.line();
  }
}
