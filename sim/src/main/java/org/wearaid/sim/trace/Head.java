package org.wearaid.sim.trace;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** The first lines of a file, by which it is recognised, as one separator would split them. */
record Head(List<String> lines, char separator) {
  /** Each is the same object, split anew. */
  Iterable<Fields> fields() {
    Fields fields = new Fields(separator);
    return () -> lines.stream().map(fields::split).iterator();
  }

  /** The last of the titles that passes the test, or an empty line. */
  Fields header(Predicate<Fields> test) {
    Fields fields = new Fields(separator);
    String header = "";
    for (String line : lines.stream().takeWhile(Head::isTitle).toList()) {
      header = test.test(fields.split(line)) ? line : header;
    }
    return fields.split(header);
  }

  /** The lines above the first request. A damaged request is not among them. */
  List<String> titles(Parser parser) {
    Fields fields = new Fields(separator);
    List<String> titles = new ArrayList<>();
    for (String line : lines) {
      fields.split(line);
      boolean numbersColumns =
          IntStream.range(0, fields.count()).allMatch(i -> fields.is(i, Integer.toString(i)));
      if (!numbersColumns && (parser.fits(fields) || !isTitle(line))) {
        break;
      }
      titles.add(line);
    }
    return titles;
  }

  /** Whether it has too few numbers to be a request, whatever separates them. */
  static boolean isTitle(String line) {
    List<String> words =
        Arrays.stream(line.split("[\\s,;|\"']+")).filter(w -> !w.isEmpty()).toList();
    long numbers = words.stream().filter(Fields::isNumeric).count();
    return line.startsWith("# ") || numbers < 3 || (numbers < 5 && 2 * numbers < words.size());
  }
}
