package org.wearaid.array;

import org.wearaid.erasure.Level;

/**
 * What to create.
 *
 * @param name 1 to 64 letters, digits, dots, dashes and underscores, starting with a letter or
 *     digit
 * @param reserve the share of the log that is kept from the volume for the cleaner, below 1
 */
public record CreateOptions(String name, Level level, double reserve) {
  public static final String DEFAULT_NAME = "volume";
  public static final double DEFAULT_RESERVE = 0.2;
}
