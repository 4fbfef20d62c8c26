package org.wearaid.daemon.cli;

import java.util.List;
import java.util.Locale;
import org.wearaid.erasure.Level;

/** How the levels appear in results. */
final class Levels {
  private Levels() {}

  static String word(Level level) {
    return level.name().toLowerCase(Locale.ROOT);
  }

  /** The same in every plot. */
  static int colour(Level level) {
    return List.of(Level.values()).indexOf(level);
  }
}
