package org.wearaid.array.member;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.wearaid.array.agent.Agent;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.format.Extensions;
import org.wearaid.array.format.Label;
import org.wearaid.array.format.LogState;
import org.wearaid.array.format.Standby;
import org.wearaid.block.NoSpaceException;

/**
 * Writes labels to the active members, one round at a time: when asked, and whenever the roster has
 * changed. A round counts only if no member failed in it. Owned by the loop's lock.
 */
public final class LabelKeeper implements Agent {
  /** How often a write that found no space is tried again. */
  public static final long RETRY_NANOS = 200_000_000;

  private final Loop loop;
  private final Environment environment;
  private final Roster roster;

  private final Supplier<LogState> state;
  private final UnaryOperator<Extensions> update;
  private Extensions extensions;
  private Label settled;
  private long generation;
  private long settledGeneration;
  private long wantedGeneration;
  private long settledChanges;
  private boolean writing;
  private long skippedGeneration;
  private long noSpaceNanos;

  /**
   * Carries on from the label by which the array was opened.
   *
   * @param generation the highest on any of its drives
   * @param update puts in the extensions that change all the time
   */
  public LabelKeeper(
      Loop loop,
      Environment environment,
      Roster roster,
      Label base,
      long generation,
      Supplier<LogState> state,
      UnaryOperator<Extensions> update) {
    this.loop = loop;
    this.environment = environment;
    this.roster = roster;
    this.settled = base;
    this.extensions = base.extensions().withStandby(null);
    this.state = state;
    this.update = update;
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

  /** The latest generation that has reached every active member. */
  public long settledGeneration() {
    return settledGeneration;
  }

  /** How many changes of the roster that generation shows. */
  public long settledChanges() {
    return settledChanges;
  }

  /** What the next label will say beside the log and the roster. */
  public Extensions extensions() {
    return extensions;
  }

  /** Changes that, and returns a ticket as {@link #request} does. */
  public long record(Extensions changed) {
    extensions = changed;
    return request();
  }

  /** The array as a label would show it now. */
  public Label current() {
    return new Label(
        settled.spec(),
        0,
        generation,
        settledGeneration,
        environment.clock().epochMillis(),
        state.get(),
        roster.members().stream().map(Member::seat).toList(),
        update.apply(extensions));
  }

  /** Has later labels outnumber one that a drive brings along. */
  public void outnumber(long otherGeneration) {
    skippedGeneration = Math.max(skippedGeneration, otherGeneration);
  }

  public boolean isWriting() {
    return writing;
  }

  /** Whether the last round counted, and no other is under way. */
  public boolean isBetweenRounds() {
    return !writing && settledGeneration == generation && isRosterDurable();
  }

  /**
   * Gives a drive that is out of service the label that all active members have, with what it
   * holds. The future completes under the lock.
   */
  public CompletableFuture<Optional<IOException>> labelStandby(Member member, Standby standby) {
    Label own = settled.forStandby(Math.max(0, member.slot()), member.seat(), standby);
    CompletableFuture<Optional<IOException>> done = new CompletableFuture<>();
    Consumer<Optional<IOException>> written =
        failure -> {
          if (failure.isEmpty()) {
            member.labelWritten();
          }
          done.complete(failure);
        };
    loop.defer(() -> Futures.onLoop(loop, write(member, own), written));
    return done;
  }

  /**
   * {@link #isBetweenRounds Between rounds}: seats an incoming drive that holds everything, unless
   * it ceases to be incoming meanwhile. The future completes under the lock.
   *
   * <p>The drive first gets the active members' label, in which it is still out of service. Only
   * then may a label count on it, and every member is one generation short of the one at which it
   * joins.
   */
  public CompletableFuture<Optional<IOException>> admit(Member member, Standby standby) {
    writing = true;
    return labelStandby(member, standby)
        .thenApply(
            failure -> {
              writing = false;
              if (failure.isEmpty() && roster.isIncoming(member) && roster.failure() == null) {
                roster.join(member, generation + 1);
                // That round must be the very next generation, whatever has to be outnumbered.
                startRound();
              }
              return failure;
            });
  }

  /**
   * {@link #isBetweenRounds Between rounds}: starts none until {@code work} ends under the lock.
   */
  <T> void holdDuring(Supplier<CompletableFuture<T>> work, Consumer<T> then) {
    writing = true;
    Consumer<T> ended =
        result -> {
          writing = false;
          then.accept(result);
        };
    loop.defer(() -> Futures.onLoop(loop, work.get(), ended));
  }

  @Override
  public int step() {
    if (writing
        || roster.failure() != null
        || roster.outage().holdsWrites()
        || (isDone(wantedGeneration) && isRosterDurable())) {
      return 0;
    }
    if (roster.labelsNoSpace() != null
        && environment.clock().nanoTime() - noSpaceNanos < RETRY_NANOS) {
      return 0;
    }
    generation = Math.max(generation, skippedGeneration);
    startRound();
    return 1;
  }

  private void startRound() {
    writing = true;
    generation++;
    Label label = current();
    List<Member> targets = roster.active();
    long changes = roster.changeCount();
    loop.defer(() -> write(label, targets, changes));
  }

  private void write(Label label, List<Member> targets, long changes) {
    List<CompletableFuture<Optional<IOException>>> writes = new ArrayList<>();
    for (Member member : targets) {
      Label own = label.forSlot(member.slot());
      writes.add(write(member, own));
    }
    Futures.onLoop(
        loop, Futures.all(writes), failures -> written(label, targets, failures, changes));
  }

  private CompletableFuture<Optional<IOException>> write(Member member, Label label) {
    return LabelCopies.write(member, label, environment.buffers(), roster.writes());
  }

  private void written(
      Label label, List<Member> targets, List<Optional<IOException>> failures, long changes) {
    writing = false;
    roster.setLabelsNoSpace(null);
    Map<Member, IOException> failed = new HashMap<>();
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
        case IOException other -> failed.put(targets.get(i), other);
      }
    }
    roster.writesFailed(failed);
    if (failures.stream().allMatch(Optional::isEmpty)) {
      settled = label;
      settledGeneration = generation;
      settledChanges = changes;
    }
  }
}
