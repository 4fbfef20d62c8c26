package org.wearaid.array.member;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.format.Layout;

/**
 * Which members are in service. The loop's lock guards every change; any thread may look.
 *
 * <p>A member that misses a write is dropped at once, and neither read nor written again. If the
 * level cannot spare it, it stays, and the array takes no more writes until it is opened again.
 */
public final class Roster {
  private static final Logger LOG = LoggerFactory.getLogger(Roster.class);

  private final Layout layout;
  private final List<Member> members;
  private final int missingSlots;
  private volatile int lostSlots;
  private volatile @Nullable IOException failure;
  private @Nullable IOException labelsNoSpace;
  private long changeCount;
  private long durableSequence;

  Roster(Layout layout, List<Member> members, long durableSequence) {
    this.layout = layout;
    this.members = List.copyOf(members);
    this.durableSequence = durableSequence;
    int lost = 0;
    int missing = 0;
    for (Member member : members) {
      lost |= member.seat().active() ? 0 : 1 << member.slot();
      missing |= member.path() == null ? 1 << member.slot() : 0;
    }
    this.lostSlots = lost;
    this.missingSlots = missing;
  }

  public List<Member> members() {
    return members;
  }

  public Member member(int slot) {
    return members.get(slot);
  }

  public int lostSlots() {
    return lostSlots;
  }

  /** The lost slots for which there is no drive at all. */
  public int missingSlots() {
    return missingSlots;
  }

  public boolean isActive(int slot) {
    return ((lostSlots >>> slot) & 1) == 0;
  }

  public List<Member> active() {
    return members.stream().filter(member -> isActive(member.slot())).toList();
  }

  /** Why the array takes no more writes, or null. */
  public @Nullable IOException failure() {
    return failure;
  }

  /** The lack of space that holds up the labels, or null. */
  public @Nullable IOException labelsNoSpace() {
    return labelsNoSpace;
  }

  void setLabelsNoSpace(@Nullable IOException cause) {
    labelsNoSpace = cause;
  }

  /** Rises whenever the labels must be written before a flush may complete. */
  long changeCount() {
    return changeCount;
  }

  /** The highest sequence up to which every active member holds the log durably. */
  public long durableSequence() {
    return durableSequence;
  }

  public void advanceDurable(long sequence) {
    durableSequence = sequence;
  }

  /** Deals with a member whose write or flush failed. */
  public void writeFailed(Member member, IOException cause) {
    if (!isActive(member.slot()) || failure != null) {
      return;
    }
    int lost = lostSlots | (1 << member.slot());
    if (layout.tolerance(lost) < 0) {
      fail(
          "%s failed and the array has no redundancy left for it (%s); repair it and restart"
              .formatted(member, cause.getMessage()),
          cause);
      return;
    }
    LOG.error("{} failed and is dropped: {}", member, cause.getMessage());
    member.drop(durableSequence);
    lostSlots = lost;
    changeCount++;
  }

  /** Stops all writing for good. */
  public void fail(String why, Throwable cause) {
    if (failure == null) {
      LOG.error(
          "the array takes no more writes: {}", why, cause instanceof IOException ? null : cause);
      failure = new IOException(why, cause);
    }
  }

  /** Puts a member back in service that durably holds all that the others do. */
  void rejoin(Member member, long generation) {
    member.join(generation);
    lostSlots &= ~(1 << member.slot());
    changeCount++;
  }

  /**
   * Without the lock: flushes the members that need it. The future completes under the lock, after
   * failures have been dealt with.
   */
  public CompletableFuture<Boolean> flush(List<Member> candidates, Loop loop) {
    List<Member> flushed = candidates.stream().filter(Member::isUnflushed).toList();
    var flushes = new ArrayList<CompletableFuture<Optional<IOException>>>();
    flushed.forEach(member -> flushes.add(member.flush()));
    CompletableFuture<Boolean> allFlushed = new CompletableFuture<>();
    Futures.onLoop(
        loop,
        Futures.all(flushes),
        failures -> {
          for (int i = 0; i < failures.size(); i++) {
            Member member = flushed.get(i);
            failures.get(i).ifPresent(cause -> writeFailed(member, cause));
          }
          allFlushed.complete(failures.stream().allMatch(Optional::isEmpty));
        });
    return allFlushed;
  }
}
