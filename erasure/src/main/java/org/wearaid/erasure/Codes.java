package org.wearaid.erasure;

import java.util.Locale;

/**
 * Makes the code of each level, on the kernel that was chosen for this process.
 *
 * <p>The vector kernel needs {@code --add-modules=jdk.incubator.vector} at run time, and serves
 * native segments only. The system property {@code wearaid.kernel} overrides the choice with {@code
 * scalar}, {@code vector-128}, {@code vector-256} or {@code vector-512}.
 */
public final class Codes {
  static final Kernel KERNEL = KernelChoice.choose();

  private Codes() {}

  /**
   * Returns the code of a level with one column for each member.
   *
   * @throws IllegalArgumentException if the level cannot have that many members, with a message for
   *     the user
   */
  public static Code of(Level level, int columns) {
    return of(level, columns, KERNEL);
  }

  static Code of(Level level, int columns, Kernel kernel) {
    checkColumns(level, columns);
    return switch (level) {
      case STRIPE -> new StripeCode(columns);
      case MIRROR -> new MirrorCode(columns);
      case RAID5 -> new RowParityCode(level, columns, kernel);
      case RAID6 -> new Raid6Code(columns, kernel);
      case PMDS -> new PmdsCode(columns, kernel);
    };
  }

  /** Returns {@code scalar}, or {@code vector-} and the bits in a vector. */
  public static String kernelName() {
    return KERNEL.name();
  }

  private static void checkColumns(Level level, int columns) {
    int fewest =
        switch (level) {
          case STRIPE -> 1;
          case MIRROR -> 2;
          case RAID5 -> 3;
          case RAID6, PMDS -> 4;
        };
    boolean paired = level == Level.MIRROR;
    if (columns < fewest || columns > Code.MAX_COLUMNS || (paired && columns % 2 != 0)) {
      String need = paired ? "an even number of members from %d to %d" : "%d to %d members";
      throw new IllegalArgumentException(
          "%s needs %s, not %d"
              .formatted(
                  level.name().toLowerCase(Locale.ROOT),
                  need.formatted(fewest, Code.MAX_COLUMNS),
                  columns));
    }
  }
}
