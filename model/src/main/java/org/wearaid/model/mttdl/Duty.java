package org.wearaid.model.mttdl;

/**
 * What clients ask of an array, for each of its members: Moon, section 3.5.1.
 *
 * @param dataBytes without parity
 * @param writePages the length of a write
 * @param scrubDays from one scrub to the next; infinite for none
 */
public record Duty(
    double dataBytes,
    double writeBytesPerDay,
    double readsPerWrite,
    int writePages,
    double scrubDays) {
  public Duty {
    if (!(dataBytes >= 4096 && writeBytesPerDay > 0)) {
      throw new IllegalArgumentException("give at least 4K of data, and some writes");
    }
    if (!(readsPerWrite >= 0 && readsPerWrite <= 1e6)) {
      throw new IllegalArgumentException("give from 0 to a million reads for each write");
    }
    if (writePages < 1) {
      throw new IllegalArgumentException("a write covers at least one page");
    }
    if (!(scrubDays > 0)) {
      throw new IllegalArgumentException("give a scrub interval above 0, or off");
    }
  }
}
