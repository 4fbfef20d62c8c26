package org.wearaid.array.tier;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Starts each request once all earlier ones that share a page with it have ended; reads do not wait
 * for reads. So changes take effect in order, whichever tier they go to. Owned by the serial.
 */
final class Turns {
  /** A request's place. */
  static final class Turn {
    private final long first;
    private final long last;
    private final boolean changes;
    private final Consumer<Turn> start;
    private final List<Turn> followers = new ArrayList<>(0);
    private int ahead;

    Turn(Span span, boolean changes, Consumer<Turn> start) {
      this.first = span.first();
      this.last = span.last();
      this.changes = changes;
      this.start = start;
    }
  }

  private final Serial serial;
  private final Set<Turn> present = new LinkedHashSet<>();

  Turns(Serial serial) {
    this.serial = serial;
  }

  void enter(Turn turn) {
    for (Turn earlier : present) {
      if ((earlier.changes || turn.changes)
          && earlier.first <= turn.last
          && turn.first <= earlier.last) {
        earlier.followers.add(turn);
        turn.ahead++;
      }
    }
    present.add(turn);
    if (turn.ahead == 0) {
      turn.start.accept(turn);
    }
  }

  void leave(Turn turn) {
    present.remove(turn);
    for (Turn follower : turn.followers) {
      if (--follower.ahead == 0) {
        serial.execute(() -> follower.start.accept(follower));
      }
    }
  }
}
