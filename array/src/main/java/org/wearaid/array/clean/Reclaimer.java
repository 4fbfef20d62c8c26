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
import org.wearaid.array.agent.Script;
import org.wearaid.array.format.StreamKind;
import org.wearaid.array.log.Flusher;
import org.wearaid.array.log.Log;
import org.wearaid.array.log.Room;
import org.wearaid.array.log.Sequencer;
import org.wearaid.array.map.Segment;
import org.wearaid.array.map.SegmentTable;
import org.wearaid.array.member.LabelKeeper;
import org.wearaid.array.member.Member;
import org.wearaid.array.stripe.Stripes;

/**
 * Discards and frees condemned segments, each only after its last reader has gone, a flush has made
 * durable whatever emptied it, and a record or label says so. Without that, one bad row among those
 * commits would pass for a torn write, and recovery would go back to the segment. Owned by the
 * loop's lock.
 */
public final class Reclaimer implements Agent {
  private static final int MOST_DISCARDS = 4;

  /** An idle log says it by itself within this time. */
  private static final long NOTE_NANOS = 2_000_000_000L;

  private record Emptied(Segment segment, long flushTicket) {}

  private record Flushed(Segment segment, long sequence, long nanos) {}

  private final Stripes stripes;
  private final SegmentTable table;
  private final Room room;
  private final Sequencer sequencer;
  private final Flusher flusher;
  private final LabelKeeper labels;
  private final Cleaner cleaner;
  private final Script confirming;
  private final Queue<Emptied> emptied = new ArrayDeque<>();
  private final Queue<Flushed> flushed = new ArrayDeque<>();
  private int discarding;

  public Reclaimer(Log log, Flusher flusher, LabelKeeper labels, Cleaner cleaner) {
    this.cleaner = cleaner;
    this.stripes = log.stripes();
    this.table = log.table();
    this.room = log.room();
    this.sequencer = log.sequencer();
    this.flusher = flusher;
    this.labels = labels;
    this.confirming = new Script(stripes.loop());
  }

  @Override
  public int step() {
    if (stripes.roster().failure() != null || table.condemnedCount() == 0) {
      return 0;
    }
    int work = confirming.step();
    for (Segment next = table.pollCondemned(); next != null; next = table.pollCondemned()) {
      emptied.add(new Emptied(next, flusher.request()));
      work++;
    }
    long now = stripes.roster().clock().nanoTime();
    while (!emptied.isEmpty() && flusher.isDone(emptied.element().flushTicket())) {
      Segment segment = emptied.remove().segment();
      flushed.add(
          new Flushed(segment, segment.isMetadata() ? 0 : sequencer.lastDurableChange(), now));
    }
    for (Iterator<Flushed> all = flushed.iterator();
        all.hasNext() && discarding < MOST_DISCARDS; ) {
      Flushed next = all.next();
      if (next.sequence() > sequencer.confirmed()) {
        hasten(next.sequence(), now - next.nanos() >= NOTE_NANOS);
      } else if (!next.segment().isPinned()) {
        all.remove();
        discarding++;
        stripes.loop().defer(() -> discard(next.segment()));
      }
    }
    return work;
  }

  /** Left alone, the next flush confirms a sequence for nothing. Labels cost the most. */
  private void hasten(long sequence, boolean isOverdue) {
    if (!confirming.isIdle() || !(isOverdue || room.spare(table) + discarding <= 0)) {
      return;
    }
    if (sequencer.notedDurable() >= sequence) {
      long ticket = flusher.request();
      confirming.when(() -> flusher.isDone(ticket), () -> {});
    } else if (isOverdue || cleaner.isIdle() || !room.mayTakeSegment(StreamKind.CLEANER, table)) {
      long durable = stripes.roster().durableSequence();
      long ticket = labels.request();
      confirming.when(() -> labels.isDone(ticket), () -> sequencer.confirm(durable));
    }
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
