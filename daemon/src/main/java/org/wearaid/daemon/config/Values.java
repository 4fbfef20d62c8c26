package org.wearaid.daemon.config;

import java.nio.file.Path;
import java.text.Normalizer;
import java.util.regex.Pattern;
import org.wearaid.array.Settings;
import org.wearaid.daemon.member.MemberPattern;
import org.wearaid.daemon.setting.Quantities;
import org.wearaid.daemon.setting.Setting;
import org.wearaid.emu.Timing;
import org.wearaid.nbd.Endpoint;

/**
 * The meaning of each kind of text value. Wrong text gets an {@link IllegalArgumentException} with
 * the cause and the remedy.
 *
 * @param folder what relative paths start from
 */
record Values(Path folder) {
  private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,63}");

  Path path(String text) {
    return folder.resolve(checkedPath(text));
  }

  MemberPattern member(String text) {
    return MemberPattern.parse(folder, checkedPath(text));
  }

  Endpoint endpoint(String text) {
    requireHost(text);
    if (text.contains("/") && !text.contains(":")) {
      throw guess("'" + text + "' is not an endpoint", "unix:" + text);
    }
    Endpoint endpoint = Endpoint.parse(text);
    return endpoint instanceof Endpoint.Unix(Path socket)
        ? new Endpoint.Unix(path(socket.toString()))
        : endpoint;
  }

  static void requireHost(String text) {
    if (text.matches("[0-9]{1,5}|:[0-9]{1,5}")) {
      throw guess(text + " has no host", "127.0.0.1:" + text.replace(":", ""));
    }
  }

  static String array(String text) {
    if (!NAME.matcher(text).matches()) {
      String plain = Normalizer.normalize(text, Normalizer.Form.NFKC);
      if (NAME.matcher(plain).matches()) {
        throw guess("'" + text + "' has letters that are not ASCII", plain);
      }
      throw new IllegalArgumentException(
          "'" + text + "' is no array's name or id; wearaid inspect MEMBER shows both");
    }
    return text;
  }

  /** The value in the form that {@code status} shows. */
  static String setting(Setting setting, String text) {
    return setting.valueIn(setting.apply(Settings.DEFAULT, text));
  }

  static double timeScale(String text) {
    double scale = Quantities.parseDuration(text.replaceFirst("(?i)/s$", "")).toMillis() / 1e3;
    if (scale > Timing.MAX_TIME_SCALE) {
      throw new IllegalArgumentException("'" + text + "' is more than 30 years a second");
    }
    return scale;
  }

  private static String checkedPath(String text) {
    if (text.isEmpty()) {
      throw new IllegalArgumentException("the path is empty; give one, or remove it");
    }
    if (text.chars().anyMatch(Character::isISOControl)) {
      throw new IllegalArgumentException(
          "the path has a control character; put text that has a backslash in 'single quotes'");
    }
    if (text.startsWith("~") || text.startsWith("$")) {
      throw new IllegalArgumentException("~ and $ are not expanded; write the path out");
    }
    return text;
  }

  private static IllegalArgumentException guess(String cause, String meant) {
    return new IllegalArgumentException(cause + "; did you mean \"" + meant + "\"?");
  }
}
