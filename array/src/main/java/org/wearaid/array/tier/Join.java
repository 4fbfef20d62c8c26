package org.wearaid.array.tier;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.wearaid.block.Completion;

/** Completes once its parts have, and it has been {@link #end}ed. Owned by the serial. */
final class Join implements Completion {
  private final Completion whole;
  private int left = 1;
  private @Nullable IOException firstFailure;

  Join(Completion whole) {
    this.whole = whole;
  }

  Completion part() {
    left++;
    return this;
  }

  void end() {
    complete(null);
  }

  @Override
  public void complete(@Nullable IOException failure) {
    firstFailure = firstFailure == null ? failure : firstFailure;
    if (--left == 0) {
      whole.complete(firstFailure);
    }
  }
}
