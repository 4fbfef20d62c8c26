package org.wearaid.array.member;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.format.Layout;
import org.wearaid.block.Clock;

/**
 * Which members are in service. The loop's lock guards every change; any thread may look.
 *
 * <p>A member that misses a write is dropped at once, and not written again. If the level cannot
 * spare it, it stays, and there is an {@link Outage}.
 *
 * <p>An <em>incoming</em> drive is being rebuilt. It gets its slot's writes, flushes and discards,
 * but nothing relies on it, so it is simply left out from its first failure on.
 */
public final class Roster {
  private static final Logger LOG = LoggerFactory.getLogger(Roster.class);

  /** A member is failed after so many repairs that did not hold. */
  private static final int MOST_RELAPSES = 8;

  private final Layout layout;
  private final Events events;
  private final Clock clock;
  private final Outage outage;
  private final Stall stall;
  private boolean outlastsOutages;
  private final WriteCounter writes = new WriteCounter();
  private volatile List<Member> members;
  private final Map<Member, Consumer<IOException>> incoming = new LinkedHashMap<>();
  private volatile List<Member> writable = List.of();
  private volatile List<Member> formers = List.of();
  private volatile int missingSlots;
  private volatile int lostSlots;
  private volatile int avoidedSlots;
  private volatile @Nullable IOException failure;
  private volatile boolean hadFailedRead;
  private @Nullable IOException labelsNoSpace;
  private long changeCount;
  private long durableSequence;

  Roster(Layout layout, List<Member> members, long durableSequence, Clock clock) {
    this.layout = layout;
    this.events = new Events(clock);
    this.clock = clock;
    this.outage = new Outage(clock, events);
    this.stall = new Stall(clock);
    this.members = List.copyOf(members);
    this.durableSequence = durableSequence;
    publish();
  }

  /** Brings what other threads look at up to date. */
  private void publish() {
    int lost = 0;
    int missing = 0;
    for (Member member : members) {
      lost |= member.seat().active() ? 0 : 1 << member.slot();
      missing |= member.path() == null ? 1 << member.slot() : 0;
    }
    lostSlots = lost;
    missingSlots = missing;
    List<Member> all = new ArrayList<>(active());
    all.addAll(incoming.keySet());
    writable = List.copyOf(all);
  }

  public Events events() {
    return events;
  }

  /** From any thread: a member has answered a read with an error, and not with wrong bytes. */
  public void noteFailedRead() {
    hadFailedRead = true;
  }

  public boolean hadFailedRead() {
    return hadFailedRead;
  }

  public Clock clock() {
    return clock;
  }

  public Outage outage() {
    return outage;
  }

  public Stall stall() {
    return stall;
  }

  /** Until this, there is no agent to end an outage, so one fails the array for good. */
  public void outlastOutages() {
    outlastsOutages = true;
  }

  public WriteCounter writes() {
    return writes;
  }

  public List<Member> members() {
    return members;
  }

  public Member member(int slot) {
    return members.get(slot);
  }

  /** Drives that have lost their seats, and are at hand to be read. */
  public List<Member> formers() {
    return formers;
  }

  public Member formerOrMember(int slot) {
    return formers.stream().filter(f -> f.slot() == slot).reduce(member(slot), (_, later) -> later);
  }

  public void addFormer(Member former) {
    formers = Stream.concat(formers.stream(), Stream.of(former)).toList();
  }

  public void clearFormers() {
    formers = List.of();
  }

  public int lostSlots() {
    return lostSlots;
  }

  /** The lost slots for which there is no drive at all. */
  public int missingSlots() {
    return missingSlots;
  }

  /** The active slots that are slow, and that reads go around. */
  public int avoidedSlots() {
    return avoidedSlots;
  }

  void avoid(int slots) {
    avoidedSlots = slots;
  }

  public boolean isActive(int slot) {
    return ((lostSlots >>> slot) & 1) == 0;
  }

  public boolean isActive(Member member) {
    return isSeated(member) && isActive(member.slot());
  }

  /** Whether it is its slot's member, in service or not. */
  public boolean isSeated(Member member) {
    return members.contains(member);
  }

  public List<Member> active() {
    return members.stream().filter(member -> isActive(member.slot())).toList();
  }

  /** The active members and the incoming drives. */
  public List<Member> writable() {
    return writable;
  }

  /** Whether the array could go on without these slots too. */
  public boolean canSpare(int slots) {
    return layout.tolerance(lostSlots | slots) >= 0;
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

  /** Deals with a drive whose write or flush failed. */
  public void writeFailed(Member member, IOException cause) {
    writesFailed(Map.of(member, cause));
  }

  /**
   * Deals with drives that failed together. If the level cannot spare them all, none is dropped.
   */
  public void writesFailed(Map<Member, IOException> failures) {
    // A request that was under way when an outage began may have got through to some members.
    deal(failures, !outage.holdsWrites());
  }

  /**
   * The same for writes that try to end an outage, which a member that stays away must not prolong.
   */
  public void triesFailed(Map<Member, IOException> failures) {
    deal(failures, true);
  }

  private void deal(Map<Member, IOException> failures, boolean mayDrop) {
    if (failures.isEmpty()) {
      return;
    }
    List<Member> failed = active().stream().filter(failures::containsKey).toList();
    if (failed.isEmpty()
        || (mayDrop && canSpare(failed.stream().mapToInt(member -> 1 << member.slot()).sum()))) {
      for (Member member : failed) {
        var _ =
            dropIfSpare(
                member, String.valueOf(Objects.requireNonNull(failures.get(member)).getMessage()));
      }
    } else {
      lostTooMany(failed, Objects.requireNonNull(failures.get(failed.getFirst())), outlastsOutages);
    }
    for (Member member : List.copyOf(incoming.keySet())) {
      IOException cause = failures.get(member);
      Consumer<IOException> onMiss = incoming.get(member);
      if (cause != null && onMiss != null) {
        detach(member);
        onMiss.accept(cause);
      }
    }
  }

  /** Stops waiting for an active member: it is dropped, or else the array fails for good. */
  void giveUp(Member member, IOException cause) {
    if (!dropIfSpare(member, String.valueOf(cause.getMessage()))) {
      lostTooMany(List.of(member), cause, false);
    }
  }

  private void lostTooMany(List<Member> failed, IOException cause, boolean mayPass) {
    String why =
        "%s failed and the array has no redundancy left for %s (%s)"
            .formatted(
                failed.stream().map(Member::toString).collect(Collectors.joining(", ")),
                failed.size() == 1 ? "it" : "them",
                cause.getMessage());
    if (!mayPass) {
      fail(why + "; repair that and restart", cause);
    } else if (failure == null) {
      outage.noteFailure(why, cause);
    }
  }

  /** The members that are at hand and were dropped at this time or later, but not by order. */
  public List<Member> droppedSince(long nanos) {
    return members.stream()
        .filter(
            member -> !isActive(member) && !member.seat().barred() && member.wasDroppedSince(nanos))
        .toList();
  }

  /** Takes an active member out of service if the level can spare it, and says whether it did. */
  public boolean dropIfSpare(Member member, String why) {
    if (!isActive(member) || failure != null || !canSpare(1 << member.slot())) {
      return false;
    }
    events.trouble(member + " failed and is dropped: " + why);
    member.drop(durableSequence);
    member.droppedNanos = clock.nanoTime();
    changed();
    return true;
  }

  /** Notes that what was rewritten on a member came back wrong again. */
  public void relapsed(Member member) {
    if (++member.relapses >= MOST_RELAPSES) {
      var _ = dropIfSpare(member, "it does not keep what is written to it");
    }
  }

  /** Says whether the member of a lost slot needs an operator's order to come back. */
  public void bar(int slot, boolean barred) {
    if (member(slot).seat().barred() != barred) {
      member(slot).bar(barred);
      changed();
    }
  }

  /** Stops all writing for good. */
  public void fail(String why, Throwable cause) {
    if (failure == null) {
      if (!(cause instanceof IOException)) {
        LOG.error("internal fault", cause);
      }
      events.trouble("the array takes no more writes: " + why);
      failure = new IOException(why, cause);
    }
  }

  /** Makes a drive incoming. {@code onMiss} is told if that ends because it missed something. */
  public void attach(Member member, Consumer<IOException> onMiss) {
    incoming.put(member, onMiss);
    publish();
  }

  public void detach(Member member) {
    incoming.remove(member);
    publish();
  }

  boolean isIncoming(Member member) {
    return incoming.containsKey(member);
  }

  /** Puts a drive in service that durably holds all that the others do. */
  void join(Member member, long generation) {
    member.join(generation);
    incoming.remove(member);
    seat(member);
    changed();
  }

  /** Lets go of the drive in a lost slot. */
  public void vacate(int slot) {
    seat(Member.missing(slot, member(slot).seat()));
  }

  /** Puts a drive in its slot: the same member as before, unless it {@link #join}s. */
  public void seat(Member member) {
    List<Member> next = new ArrayList<>(members);
    next.set(member.slot(), member);
    members = List.copyOf(next);
    publish();
  }

  private void changed() {
    changeCount++;
    publish();
  }

  /**
   * Without the lock: flushes the drives that need it. The future completes under the lock, after
   * failures have been dealt with.
   */
  public CompletableFuture<Boolean> flush(Loop loop) {
    List<Member> flushed = writable.stream().filter(Member::isUnflushed).toList();
    var flushes = new ArrayList<CompletableFuture<Optional<IOException>>>();
    flushed.forEach(member -> flushes.add(member.flush()));
    CompletableFuture<Boolean> ended = new CompletableFuture<>();
    Futures.onLoop(
        loop,
        Futures.all(flushes),
        failures -> {
          Map<Member, IOException> failed = new HashMap<>();
          for (int i = 0; i < failures.size(); i++) {
            Member member = flushed.get(i);
            // A failed flush may have dropped any write, so it never counts as a lack of space.
            failures.get(i).ifPresent(e -> failed.put(member, new IOException(e.getMessage(), e)));
          }
          writesFailed(failed);
          ended.complete(true);
        });
    return ended;
  }
}
