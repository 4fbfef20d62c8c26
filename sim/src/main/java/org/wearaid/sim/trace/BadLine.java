package org.wearaid.sim.trace;

/** Why a line cannot be read. Whoever knows the file and the line's number adds them. */
final class BadLine extends Exception {
  BadLine(String reason) {
    super(reason);
  }

  /** Enough of some text to find it by, without what a terminal would obey. */
  static String quoted(String text) {
    String start = text.length() > 80 ? text.substring(0, 80) + "..." : text;
    return "'" + start.replace('\t', ' ').replaceAll("\\p{C}", "?") + "'";
  }
}
