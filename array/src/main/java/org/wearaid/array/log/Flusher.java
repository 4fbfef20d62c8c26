package org.wearaid.array.log;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Queue;
import org.wearaid.array.agent.Agent;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.member.LabelKeeper;
import org.wearaid.array.member.Roster;
import org.wearaid.block.Completion;

/**
 * Makes the log durable, a round at a time; all who ask during one round share the next. Owned by
 * the loop's lock.
 *
 * <p>A round closes the user commit, waits until all closed commits are written, flushes the
 * members, and waits until the labels show every member that was dropped on the way. One that an
 * outage comes into starts again after it.
 */
public final class Flusher implements Agent {
  private enum Phase {
    IDLE,
    WRITING,
    FLUSHING,
    LABELLING
  }

  private record Waiter(long ticket, Completion done) {}

  private final Log log;
  private final Loop loop;
  private final Roster roster;
  private final LabelKeeper labels;
  private final Queue<Waiter> waiters = new ArrayDeque<>();
  private Phase phase = Phase.IDLE;
  private long roundsWanted;
  private long roundsStarted;
  private long roundsDone;
  private long targetSequence;
  private long targetCommit;
  private long targetNote;
  private long outageFailures;

  public Flusher(Log log, LabelKeeper labels) {
    this.log = log;
    this.loop = log.stripes().loop();
    this.roster = log.stripes().roster();
    this.labels = labels;
  }

  /** Asks for a round that starts after now, and returns a ticket for {@link #isDone}. */
  public long request() {
    roundsWanted = roundsStarted + 1;
    loop.wake();
    return roundsWanted;
  }

  public boolean isDone(long ticket) {
    return roundsDone >= ticket;
  }

  boolean isFlushing() {
    return phase == Phase.FLUSHING;
  }

  /** Completes {@code done} after such a round, or as soon as it is known to be held up. */
  public void request(Completion done) {
    waiters.add(new Waiter(request(), done));
  }

  @Override
  public int step() {
    int work = roster.failure() == null && roster.outage().cause() == null && advance() ? 1 : 0;
    IOException problem = log.refusal();
    while (!waiters.isEmpty() && (problem != null || isDone(waiters.element().ticket()))) {
      Waiter waiter = waiters.remove();
      IOException outcome = isDone(waiter.ticket()) ? null : problem;
      loop.defer(() -> waiter.done().complete(outcome));
    }
    return work;
  }

  private boolean advance() {
    Phase before = phase;
    if (phase == Phase.LABELLING && outageFailures != roster.outage().failureCount()) {
      phase = Phase.WRITING;
    } else if (phase == Phase.LABELLING && labels.isRosterDurable()) {
      log.writer().flushed(targetCommit);
      roster.advanceDurable(targetSequence);
      log.sequencer().confirm(targetNote);
      roundsDone = roundsStarted;
      phase = Phase.IDLE;
    } else if (phase == Phase.IDLE && roundsWanted > roundsStarted) {
      roundsStarted++;
      log.user().closeIfUsed();
      targetSequence = log.sequencer().lastSequence();
      targetCommit = log.writer().lastTicket();
      targetNote = log.sequencer().notedDurable();
      phase = Phase.WRITING;
    } else if (phase == Phase.WRITING && log.writer().hasWritten(targetCommit)) {
      phase = Phase.FLUSHING;
      outageFailures = roster.outage().failureCount();
      loop.defer(() -> Futures.onLoop(loop, roster.flush(loop), _ -> phase = Phase.LABELLING));
    }
    return phase != before;
  }
}
