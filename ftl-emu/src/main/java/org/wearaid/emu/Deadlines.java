package org.wearaid.emu;

import java.util.stream.IntStream;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Retention;
import org.wearaid.model.error.SafePeriod;

/** When each superblock's safe period ends. Owned by whoever owns the {@link Ftl}. */
final class Deadlines {
  private static final long NEVER = Long.MAX_VALUE;

  /** Flash worn beyond any safe period is refreshed daily, not without end. */
  private static final double SHORTEST_DAYS = 1;

  private final boolean enabled;
  private final SafePeriod plain;
  private final SafePeriod extended;
  private final Superblocks superblocks;
  private final long[] dueAtMillis;

  /** No deadline comes before this. */
  private long earliestMillis = NEVER;

  Deadlines(DriveSpec spec, Superblocks superblocks) {
    enabled = spec.firmware().retention() != Retention.NONE;
    plain = spec.safePeriod();
    extended = spec.extendedSafePeriod();
    this.superblocks = superblocks;
    dueAtMillis = new long[superblocks.count()];
    IntStream.range(0, superblocks.count()).forEach(this::update);
  }

  /** To be called when a superblock is opened, protected, erased or worn. */
  void update(int superblock) {
    dueAtMillis[superblock] = dueAtMillisAfter(superblock, 0);
    earliestMillis = Math.min(earliestMillis, dueAtMillis[superblock]);
  }

  /** When the superblock would be due with so many more P/E cycles. */
  long dueAtMillisAfter(int superblock, int cycles) {
    if (!enabled || superblocks.isFree(superblock)) {
      return NEVER;
    }
    SafePeriod period = superblocks.isProtected(superblock) ? extended : plain;
    return superblocks.openedAtMillis(superblock)
        + periodMillis(period, superblocks.cycles(superblock) + cycles);
  }

  long safePeriodMillis(int superblock) {
    return periodMillis(plain, superblocks.cycles(superblock));
  }

  double safeBitErrorRate() {
    return plain.safeBitErrorRate();
  }

  long dueAtMillis(int superblock) {
    return dueAtMillis[superblock];
  }

  /** The superblock that is due first, if that is by this age; else {@link Superblocks#NONE}. */
  int firstDueBy(long ageMillis) {
    if (earliestMillis > ageMillis) {
      return Superblocks.NONE;
    }
    int first = 0;
    for (int superblock = 1; superblock < dueAtMillis.length; superblock++) {
      if (dueAtMillis[superblock] < dueAtMillis[first]) {
        first = superblock;
      }
    }
    earliestMillis = dueAtMillis[first];
    return earliestMillis > ageMillis ? Superblocks.NONE : first;
  }

  /** Counts the cycle that the data is in, so that even new flash has a finite period. */
  private static long periodMillis(SafePeriod period, int cycles) {
    double days = Math.max(SHORTEST_DAYS, period.days(cycles + 1));
    return (long) Math.min(days * Ledger.DAY_MILLIS, 2.0 * Ledger.MAX_AGE_MILLIS);
  }
}
