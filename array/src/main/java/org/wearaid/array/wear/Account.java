package org.wearaid.array.wear;

import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.Page;
import org.wearaid.array.format.WearHistory.OfMember;
import org.wearaid.array.format.WearHistory.Told;
import org.wearaid.array.member.Member;
import org.wearaid.model.wear.WearReading;
import org.wearaid.model.wear.WearSource;

/** What is known of one drive's wear, and the dummy writes it is owed. Owned by the loop's lock. */
final class Account {
  /** What a drive that cannot keep up is owed at most. */
  private static final double MOST_OWED_BYTES = 1L << 30;

  private final long key;
  private final Odometer odometer;
  private long dummyBytes;
  private long dummyBytesInFlight;
  private double owedBytes;
  private double ratio;
  private long lostMillis;

  /** What an emulated drive would take if it wrote nothing of its own; 0 for any other. */
  private double flashBytes;

  /** The member whose bytes were last counted, if it was in service then. */
  private @Nullable Member counted;

  private long countedBytes;

  Account(OfMember stored) {
    this.key = stored.key();
    this.odometer = new Odometer(stored.told(), stored.slope());
    this.dummyBytes = stored.dummyBytes();
    this.lostMillis = stored.lostMillis();
  }

  OfMember save() {
    return new OfMember(key, dummyBytes, lostMillis, odometer.told(), odometer.slope());
  }

  /** {@code guess} is the wear of a byte, for as long as this drive's own is not measured. */
  void take(WearReading reading, Member member, long bytes, double guess) {
    if (reading.source() == WearSource.EMULATOR) {
      flashBytes = (double) reading.flash().ratedCycles() * member.device().sizeBytes();
    }
    odometer.take(reading, bytes, lifePerByte(guess));
  }

  static long bytesOf(Member member) {
    return Math.max(0, member.seat().bytesWritten());
  }

  /** 0 until it has been measured. */
  double measuredLifePerByte() {
    return odometer.slope().lifePerByte();
  }

  private double lifePerByte(double guess) {
    double measured = measuredLifePerByte();
    return measured > 0 ? measured : guess == 0 && flashBytes > 0 ? 1 / flashBytes : guess;
  }

  /** 0 if it is in service, or has yet to be. */
  long lostMillis() {
    return lostMillis;
  }

  void noteService(boolean active, long nowMillis) {
    lostMillis = active ? 0 : lostMillis == 0 ? nowMillis : lostMillis;
  }

  /** Returns the bytes other than dummy writes since last time, or -1 if it was not in service. */
  long count(Member member, boolean active) {
    // Dummy writes in flight may be among the member's bytes already, so this never counts one.
    long bytes = bytesOf(member) - dummyBytes - dummyBytesInFlight;
    if (!active || counted != member) {
      counted = active ? member : null;
      countedBytes = bytes;
      return -1;
    }
    long more = Math.max(0, bytes - countedBytes);
    countedBytes += more;
    owedBytes = Math.min(MOST_OWED_BYTES, owedBytes + ratio * more);
    return more;
  }

  /** Sets the dummy bytes that each other byte earns from now on. */
  void dose(double newRatio) {
    ratio = newRatio;
    owedBytes = ratio == 0 ? 0 : owedBytes;
  }

  /** 0 while some are in flight. */
  long dummyPagesDue() {
    return dummyBytesInFlight > 0 ? 0 : (long) (owedBytes / Page.BYTES);
  }

  void dummyWritesStarted(long bytes) {
    owedBytes -= bytes;
    dummyBytesInFlight = bytes;
  }

  /** What failed is not tried again, nor what was owed with it. */
  void dummyWritesEnded(long writtenBytes) {
    owedBytes = writtenBytes < dummyBytesInFlight ? 0 : owedBytes;
    dummyBytes += writtenBytes;
    dummyBytesInFlight = 0;
  }

  /**
   * The drive as of now.
   *
   * @param enduranceBytes 0 if the operator has not said
   */
  Standing standing(
      Member member, long bytes, double guess, long enduranceBytes, long clockMillis) {
    Told told = odometer.told();
    Standing.Wear wear = null;
    if (told != null) {
      double lifePerByte = lifePerByte(guess);
      double life = odometer.lifeUsed(bytes, lifePerByte);
      long ageMillis = Math.max(0, clockMillis - told.takenMillis());
      wear = new Standing.Wear(told.source(), life, lifePerByte, ageMillis);
    } else if (enduranceBytes > 0) {
      double life = (double) bytes / enduranceBytes;
      wear = new Standing.Wear(WearSource.COUNTED, life, 1.0 / enduranceBytes, 0);
    }
    double ratedBytes = enduranceBytes > 0 ? enduranceBytes : flashBytes;
    return new Standing(
        member.slot(), wear, ratedBytes, bytes, dummyBytes, lostMillis, member.seat().barred());
  }
}
