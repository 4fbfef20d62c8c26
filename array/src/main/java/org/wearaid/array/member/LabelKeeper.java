package org.wearaid.array.member;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.wearaid.array.agent.Agent;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.format.Label;
import org.wearaid.array.format.LogState;
import org.wearaid.block.NoSpaceException;

/**
 * Writes labels to the active members, one round at a time: when asked, and whenever the roster has
 * changed. A round counts only if no member failed in it. Owned by the loop's lock.
 */
public final class LabelKeeper implements Agent {
  private static final Logger LOG = LoggerFactory.getLogger(LabelKeeper.class);
  private static final long RETRY_NANOS = 200_000_000;

  private final Loop loop;
  private final Environment environment;
  private final Roster roster;

  private final Supplier<LogState> state;
  private long generation;
  private long settledGeneration;
  private long wantedGeneration;
  private long settledChanges;
  private boolean writing;
  private Label latest;
  private long noSpaceNanos;

  /**
   * Carries on from the label by which the array was opened.
   *
   * @param generation the highest on any of its drives
   */
  public LabelKeeper(
      Loop loop,
      Environment environment,
      Roster roster,
      Label base,
      long generation,
      Supplier<LogState> state) {
    this.loop = loop;
    this.environment = environment;
    this.roster = roster;
    this.latest = base;
    this.state = state;
    this.generation = generation;
    this.settledGeneration = base.settledGeneration();
  }

  /** Asks for a round that starts after now, and returns a ticket for {@link #isDone}. */
  public long request() {
    wantedGeneration = generation + 1;
    loop.wake();
    return wantedGeneration;
  }

  public boolean isDone(long ticket) {
    return settledGeneration >= ticket;
  }

  /** Whether every active member's label shows the roster as it is. */
  public boolean isRosterDurable() {
    return settledChanges == roster.changeCount();
  }

  /**
   * Without the lock, and between rounds: takes back a member that has caught up.
   *
   * <p>The member first gets the active members' label, in which it is still out of service. Only
   * then may a label count on it. Whatever it said of the others while it was apart is gone by
   * then, and every active member is one generation short of the one at which it joins.
   */
  public CompletableFuture<Boolean> readmit(Member member) {
    Label own;
    synchronized (loop.lock()) {
      own = latest.forSlot(member.slot());
    }
    CompletableFuture<Boolean> done = new CompletableFuture<>();
    Futures.onLoop(
        loop,
        LabelCopies.write(member, member.labelPair(), own, environment.buffers()),
        failure -> {
          if (failure.isEmpty()) {
            member.labelWritten();
            roster.rejoin(member, generation + 1);
          } else {
            LOG.error("{} stays out of service: {}", member, failure.get().getMessage());
          }
          done.complete(failure.isEmpty());
        });
    return done;
  }

  @Override
  public int step() {
    if (writing || roster.failure() != null || (isDone(wantedGeneration) && isRosterDurable())) {
      return 0;
    }
    if (roster.labelsNoSpace() != null
        && environment.clock().nanoTime() - noSpaceNanos < RETRY_NANOS) {
      return 0;
    }
    writing = true;
    Label label =
        new Label(
            latest.spec(),
            0,
            ++generation,
            settledGeneration,
            environment.clock().epochMillis(),
            state.get(),
            roster.members().stream().map(Member::seat).toList(),
            latest.extensions());
    latest = label;
    List<Member> targets = roster.active();
    long changes = roster.changeCount();
    loop.defer(() -> write(label, targets, changes));
    return 1;
  }

  private void write(Label label, List<Member> targets, long changes) {
    List<CompletableFuture<Optional<IOException>>> writes = new ArrayList<>();
    for (Member member : targets) {
      Label own = label.forSlot(member.slot());
      writes.add(LabelCopies.write(member, member.labelPair(), own, environment.buffers()));
    }
    Futures.onLoop(loop, Futures.all(writes), failures -> written(targets, failures, changes));
  }

  private void written(List<Member> targets, List<Optional<IOException>> failures, long changes) {
    writing = false;
    roster.setLabelsNoSpace(null);
    for (int i = 0; i < targets.size(); i++) {
      switch (failures.get(i).orElse(null)) {
        case null -> targets.get(i).labelWritten();
        case NoSpaceException full -> {
          roster.setLabelsNoSpace(
              new NoSpaceException(
                  "no space for the label of %s; writes fail until some is freed (%s)"
                      .formatted(targets.get(i), full.getMessage())));
          noSpaceNanos = environment.clock().nanoTime();
        }
        case IOException other -> roster.writeFailed(targets.get(i), other);
      }
    }
    if (failures.stream().allMatch(Optional::isEmpty)) {
      settledGeneration = generation;
      settledChanges = changes;
    }
  }
}
