package org.wearaid.array.clean;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.wearaid.array.agent.Agent;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.log.Flusher;
import org.wearaid.array.map.Segment;
import org.wearaid.array.map.SegmentTable;
import org.wearaid.array.member.Member;
import org.wearaid.array.stripe.Stripes;

/**
 * Discards and frees condemned segments, each only after a flush has made durable whatever emptied
 * it, and after its last reader has gone. Owned by the loop's lock.
 */
public final class Reclaimer implements Agent {
  private static final int MOST_DISCARDS = 4;

  private record Waiting(Segment segment, long flushTicket) {}

  private final Stripes stripes;
  private final SegmentTable table;
  private final Flusher flusher;
  private final Queue<Waiting> waiting = new ArrayDeque<>();
  private int discarding;

  public Reclaimer(Stripes stripes, SegmentTable table, Flusher flusher) {
    this.stripes = stripes;
    this.table = table;
    this.flusher = flusher;
  }

  @Override
  public int step() {
    if (stripes.roster().failure() != null) {
      return 0;
    }
    int work = 0;
    for (Segment next = table.pollCondemned(); next != null; next = table.pollCondemned()) {
      waiting.add(new Waiting(next, flusher.request()));
      work++;
    }
    for (Iterator<Waiting> all = waiting.iterator();
        all.hasNext() && discarding < MOST_DISCARDS; ) {
      Waiting next = all.next();
      if (!flusher.isDone(next.flushTicket())) {
        break;
      }
      if (!next.segment().isPinned()) {
        all.remove();
        discarding++;
        stripes.loop().defer(() -> discard(next.segment()));
      }
    }
    return work;
  }

  /** A drive that cannot discard is only slower for it, so failures are passed over. */
  private void discard(Segment segment) {
    long offsetBytes = stripes.offsetBytes(segment, 0);
    long lengthBytes = stripes.geometry().columnBytes();
    List<CompletableFuture<Optional<IOException>>> discards = new ArrayList<>();
    for (Member member : stripes.roster().writable()) {
      discards.add(Futures.of(done -> member.device().discard(offsetBytes, lengthBytes, done)));
    }
    Futures.onLoop(
        stripes.loop(),
        Futures.all(discards),
        _ -> {
          discarding--;
          table.free(segment);
        });
  }
}
