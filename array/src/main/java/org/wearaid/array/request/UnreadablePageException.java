package org.wearaid.array.request;

import java.io.IOException;
import org.wearaid.array.format.Page;
import org.wearaid.array.stripe.ReadVerdict;

/** A page cannot be read, which says nothing against the rest of the volume. */
public final class UnreadablePageException extends IOException {
  private final ReadVerdict verdict;

  UnreadablePageException(long address, ReadVerdict verdict) {
    super(
        verdict.isDamage()
            ? "the page at offset %d is damaged beyond repair; overwrite all %d bytes of it"
                .formatted(address * Page.BYTES, Page.BYTES)
            : "the page at offset %d cannot be read, since too many members do not answer"
                .formatted(address * Page.BYTES));
    this.verdict = verdict;
  }

  public ReadVerdict verdict() {
    return verdict;
  }
}
