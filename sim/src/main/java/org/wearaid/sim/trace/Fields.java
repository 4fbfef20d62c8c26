package org.wearaid.sim.trace;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * The fields of one line, without their padding and quotes, and the numbers in them. It allocates
 * nothing for a usual line. For one thread.
 */
final class Fields {
  /** As a separator, any run of blanks and tabs. */
  static final char BLANKS = ' ';

  private static final int MOST_FIELDS = 64;
  private static final int SAFE_DIGITS = 18;
  private static final Pattern NUMERIC =
      Pattern.compile("[-+]?[.,]?\\d[\\d.,'\\h]*([eE][-+]?\\d+)?");
  private static final Pattern ROUNDED = Pattern.compile("\\d+([.,]\\d*)?[eE]\\+?\\d+");

  /** More digits than a spreadsheet keeps when it turns to an exponent. */
  private static final Pattern LONG_MANTISSA = Pattern.compile("\\d\\.\\d{6,}[eE]\\+?\\d\\d?");

  private static final Pattern WHOLE = Pattern.compile("\\+?\\d+([.,]00?)?");
  private static final Pattern SMALL = Pattern.compile("\\d(\\.\\d*)?[eE]-\\d+");

  private final char separator;
  private final int[] starts = new int[MOST_FIELDS];
  private final int[] ends = new int[MOST_FIELDS];
  private char[] chars = {};
  private int count;

  Fields(char separator) {
    this.separator = separator;
  }

  static boolean isNumeric(String text) {
    return NUMERIC.matcher(text).matches();
  }

  Fields split(String line) {
    split(line.toCharArray(), 0, line.length());
    return this;
  }

  /** Empty fields at the end do not count, and a comment has none. */
  void split(char[] line, int from, int to) {
    chars = line;
    count = 0;
    for (int at = from, field = 0; at < to && field < MOST_FIELDS; at++, field++) {
      while (at < to && isBlank(line[at])) {
        at++;
      }
      int start = at;
      if (at < to && line[at] == '"') {
        do {
          at++;
        } while (at < to && line[at] != '"');
      }
      at = endOfField(at, to);
      trim(field, start, at);
    }
    if (count > 0 && starts[0] < ends[0] && line[starts[0]] == '#') {
      // A spreadsheet writes ##### and #VALUE! in place of a number, which is no comment.
      count = count > 3 && text(0).matches("###+|#[A-Z/0]+[!?]|#N/A") ? count : 0;
    }
  }

  private int endOfField(int from, int to) {
    int at = from;
    char other = separator == BLANKS ? '\t' : separator;
    while (at < to && chars[at] != separator && chars[at] != other) {
      at++;
    }
    return at;
  }

  private void trim(int field, int from, int to) {
    int start = from;
    int end = to;
    while (start < end && isPadding(chars[end - 1])) {
      end--;
    }
    while (start < end && isPadding(chars[start])) {
      start++;
    }
    starts[field] = start;
    ends[field] = end;
    count = start < end ? field + 1 : count;
  }

  private static boolean isPadding(char c) {
    return !isPlain(c) && (c == '"' || c == '\'' || isBlank(c));
  }

  /** With the no-break space, the byte-order mark and DOS's end of file. */
  private static boolean isBlank(char c) {
    return !isPlain(c) && (c == ' ' || c == '\t' || c == 0xa0 || c == 0xfeff || c == 0x1a);
  }

  /** A quick answer for digits and letters. */
  private static boolean isPlain(char c) {
    return c >= '0' && c <= 'z';
  }

  int count() {
    return count;
  }

  String text(int field) {
    return span(field, field);
  }

  /** These fields and what lies between them. */
  String span(int first, int last) {
    return new String(chars, starts[first], ends[last] - starts[first]);
  }

  /** The same, but without a new string if it equals the one that is known. */
  String span(int first, int last, String known) {
    boolean same = ends[last] - starts[first] == known.length();
    for (int i = 0; same && i < known.length(); i++) {
      same = chars[starts[first] + i] == known.charAt(i);
    }
    return same ? known : span(first, last);
  }

  boolean isDigits(int field) {
    return digits(starts[field], ends[field]) >= 0;
  }

  String lowerCase(int field) {
    return text(field).toLowerCase(Locale.ROOT);
  }

  /** Whether the field is there and, in any case, is this word in lower case. */
  boolean is(int field, String word) {
    if (field < 0 || field >= count || ends[field] - starts[field] != word.length()) {
      return false;
    }
    for (int i = 0; i < word.length(); i++) {
      char c = chars[starts[field] + i];
      if (c != word.charAt(i) && Character.toLowerCase(c) != word.charAt(i)) {
        return false;
      }
    }
    return true;
  }

  /** Whether it is meant as a number, even one that cannot be taken. */
  boolean isNumeric(int field) {
    return field < count && isNumeric(text(field));
  }

  boolean isWord(int field) {
    return starts[field] < ends[field] && Character.isLetter(chars[starts[field]]);
  }

  long whole(int field, String name) throws BadLine {
    long value = digits(starts[field], ends[field]);
    if (value >= 0) {
      return value;
    }
    String text = withoutExponent(text(field));
    if (!WHOLE.matcher(text).matches()) {
      throw refusal(field, name, "a whole number in plain digits");
    }
    try {
      return Long.parseLong(text.replaceAll("[.,].*", ""));
    } catch (NumberFormatException _) {
      throw refusal(field, name, "below 2^63");
    }
  }

  /** Keeps the fraction apart, since a double cannot hold the 18 digits that some traces have. */
  void time(int field, Entry entry) throws BadLine {
    int point = starts[field];
    int end = ends[field];
    long whole = digits(point, end);
    if (whole >= 0) {
      entry.at(whole, 0);
      return;
    }
    // Where semicolons separate, the comma is the decimal mark.
    while (point < end && chars[point] != '.' && (chars[point] != ',' || separator != ';')) {
      point++;
    }

    long ticks = point == starts[field] ? 0 : digits(starts[field], point);
    long fraction = digits(point + 1, end);
    if (ticks >= 0 && fraction >= 0) {
      entry.at(ticks, fraction / Math.pow(10, end - point - 1));
    } else {
      unusualTime(field, entry);
    }
  }

  private void unusualTime(int field, Entry entry) throws BadLine {
    String text = withoutExponent(separator == ';' ? text(field).replace(',', '.') : text(field));
    if (text.matches("\\+?\\d+")) {
      entry.at(whole(field, "time"), 0);
    } else if (SMALL.matcher(text).matches() || text.matches("\\+?\\d{1,15}\\.\\d*")) {
      double ticks = Double.parseDouble(text);
      entry.at((long) ticks, ticks % 1);
    } else {
      throw refusal(field, "time", "a number like 1234.5");
    }
  }

  /** In plain digits if they are all there, down to the units, as NumPy writes them. */
  private static String withoutExponent(String text) {
    if (!LONG_MANTISSA.matcher(text).matches()) {
      return text;
    }
    BigDecimal value = new BigDecimal(text);
    return value.scale() < 0 ? text : value.stripTrailingZeros().toPlainString();
  }

  /** As {@link #hexadecimal}, but 0 and 1 may also be written as floating-point numbers. */
  int flags(int field) {
    int flags = hexadecimal(field);
    if (flags >= 0) {
      return flags;
    }
    String text = withoutExponent(text(field));
    return text.matches("[01]([.,]00?)?") ? text.charAt(0) - '0' : -1;
  }

  /** Or -1, unless there are only digits, and too few to overflow. */
  private long digits(int from, int to) {
    if (from >= to || to - from > SAFE_DIGITS) {
      return -1;
    }
    long value = 0;
    for (int at = from; at < to; at++) {
      int digit = chars[at] - '0';
      if (digit < 0 || digit > 9) {
        return -1;
      }
      value = 10 * value + digit;
    }
    return value;
  }

  /** Or -1, unless it is one to seven hexadecimal digits. */
  int hexadecimal(int field) {
    int length = ends[field] - starts[field];
    int prefix = length > 2 && (chars[starts[field] + 1] | ' ') == 'x' ? 2 : 0;
    int value = length == 0 || length - prefix > 7 ? -1 : 0;
    for (int at = starts[field] + prefix; at < ends[field] && value >= 0; at++) {
      int digit = Character.digit(chars[at], 16);
      value = digit < 0 ? -1 : 16 * value + digit;
    }
    return value;
  }

  BadLine refusal(int field, String name, String expected) {
    String value = "the " + name + " " + BadLine.quoted(text(field));
    return new BadLine(
        ROUNDED.matcher(text(field)).matches()
            ? value + " has lost digits, as in a spreadsheet; use the original trace"
            : value + " is not " + expected + "; correct or remove the line");
  }
}
