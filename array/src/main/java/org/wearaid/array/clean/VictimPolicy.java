package org.wearaid.array.clean;

import org.wearaid.array.log.Room;

/** Scores segments for cleaning; the highest goes first. */
record VictimPolicy(Room room) {

  /**
   * Benefit over cost, after Rosenblum and Ousterhout's log-structured file system: the space won,
   * times how long it is likely to stay free, over the pages read and written. It leaves a young
   * segment to empty itself, and so cleans cold data at higher use than hot.
   *
   * @param ageCommits how many commits the log has taken since the segment was sealed
   * @param urgent whether there is room for no more than the emptiest segment's pages
   * @return 0 if cleaning it wins nothing
   */
  double score(int livePages, long ageCommits, boolean urgent) {
    int gain = room.gain(livePages);
    if (gain <= 0) {
      return 0;
    }
    if (livePages == 0) {
      return Double.POSITIVE_INFINITY;
    }
    return urgent ? gain : gain * (ageCommits + 1.0) / (2.0 * livePages);
  }

  /**
   * Whether to take a checkpoint so that a segment younger than the last one can be cleaned: if
   * that saves more page moves than twice what the checkpoint writes.
   *
   * @param youngCount how many young segments are as good as this one
   */
  boolean isWorthCheckpoint(int youngLive, int youngCount, int oldLive, long checkpointPages) {
    double movesForSameGain = (double) oldLive * room.gain(youngLive) / room.gain(oldLive);
    return (movesForSameGain - youngLive) * youngCount > 2.0 * checkpointPages;
  }
}
