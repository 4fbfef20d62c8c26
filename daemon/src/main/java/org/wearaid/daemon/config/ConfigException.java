package org.wearaid.daemon.config;

/** A mistake in a configuration. The message is one line: where, the cause and the remedy. */
public final class ConfigException extends Exception {
  private static final int MAX_PROBLEM_CHARS = 600;

  ConfigException(int line, String problem) {
    super("line " + line + ": " + printable(problem));
  }

  /** The problem may quote the file, which may hold anything. */
  private static String printable(String problem) {
    int half = MAX_PROBLEM_CHARS / 2;
    String text =
        problem.length() <= MAX_PROBLEM_CHARS
            ? problem
            : problem.substring(0, half) + "..." + problem.substring(problem.length() - half);
    return text.replaceAll("[\\p{Cc}\\p{Cf}\\p{Cs}\\p{Zl}\\p{Zp}]", "?");
  }
}
