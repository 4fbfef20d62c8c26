package org.wearaid.array;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wearaid.model.wear.WearSource;

/**
 * How worn an open array's drives are, and what is done to keep their wear-outs apart, at one
 * moment. Times left are in the array's own time, which emulated members can speed up.
 *
 * @param members one for each of {@link ArrayStatus#members} that has a path
 */
public record WearReport(List<Member> members, Separation separation) {

  /**
   * One drive. What is unknown is null.
   *
   * @param lifeUsed 0 when new, 1 when the rated life is spent; interpolated between readings
   * @param readingAge how long ago the source last told
   * @param timeLeft until the rated life is spent, with the dummy writes that are planned
   * @param turn its place among the wear-outs that are kept apart, from 0
   */
  public record Member(
      String path,
      @Nullable Double lifeUsed,
      @Nullable WearSource source,
      @Nullable Duration readingAge,
      @Nullable Duration timeLeft,
      long dummyBytesWritten,
      @Nullable Integer turn) {}

  /** Where the failure separation interval stands. */
  public enum State {
    OFF,
    /** The wear or the workload is not known well enough yet. */
    UNKNOWN,
    /** Dummy writes are moving the wear-outs apart. */
    WIDENING,
    /** They are far enough apart, and nothing is written. */
    HELD,
    /** The limit on dummy writes, or the life that is left, does not allow the interval. */
    OUT_OF_REACH,
    /** A drive has died, and writes are slowed so that the next lasts the interval. */
    SLOWING
  }

  /**
   * The failure separation interval.
   *
   * @param projected the shortest time between two wear-outs if dummy writes stopped now, or null
   * @param dummyRatio dummy bytes for each other byte written to the members, of late
   * @param slowdown by how much writes are slowed now; 1 if they are not
   * @param advice what the operator should know or do, in one line; or null
   */
  public record Separation(
      State state,
      @Nullable Duration projected,
      double dummyRatio,
      double slowdown,
      @Nullable String advice) {}
}
