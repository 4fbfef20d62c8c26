package org.wearaid.array.recovery;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.wearaid.array.stripe.ReadVerdict;

/** What an opening finds beyond repair in the metadata, and what becomes of that. */
public final class Damage {
  private static final Logger LOG = LoggerFactory.getLogger(Damage.class);

  /** What to do when damage leaves it unknown what the volume holds. */
  public enum Policy {
    REFUSE,

    /** Go on with what is left, and never write. */
    SALVAGE,

    /** Go on with what is left, and make that the volume. */
    ACCEPT
  }

  private final Policy policy;
  private final List<String> found = new ArrayList<>();
  private final StalePages stale;
  private boolean preventsOpening;

  public Damage(Policy policy, StalePages stale) {
    this.policy = policy;
    this.stale = stale;
  }

  public Policy policy() {
    return policy;
  }

  boolean salvaging() {
    return policy == Policy.SALVAGE;
  }

  /** A line for each. */
  public List<String> found() {
    return found;
  }

  /** Whether any of it would have {@link Policy#REFUSE} refuse. */
  public boolean preventsOpening() {
    return preventsOpening;
  }

  StalePages stale() {
    return stale;
  }

  /** Of damage whose cost is known, and with which the array goes on. */
  void note(String what) {
    if (salvaging()) {
      LOG.warn("salvaging: {}", what);
    }
    found.add(what);
  }

  void report(String what) throws IOException {
    if (policy == Policy.REFUSE) {
      throw new IOException(
          what
              + "; check that every member is listed and readable, or see what is left with `wearaid serve --salvage` and keep it with `wearaid repair`");
    }
    preventsOpening = true;
    note(what);
  }

  /** The same for damage that may have taken changes to any page with it. */
  void reportLostChanges(String what) throws IOException {
    report(what);
    stale.doubtAll(what);
  }

  /** Nothing says that a commit lay there, so the array opens. But nothing rules it out either. */
  void noteHiddenEnd() {
    String what =
        "an unreadable row lies where the log ends, and may hold the last writes before the crash";
    note(what);
    stale.doubtAll(what);
  }

  /** Members that fail for the moment must not decide what the volume holds from now on. */
  void requireAnswers(ReadVerdict verdict, String what) throws IOException {
    if (verdict == ReadVerdict.UNANSWERED && !salvaging()) {
      throw new IOException(
          "too many members do not answer reads of "
              + what
              + "; nothing is lost; check them and start again");
    }
  }
}
