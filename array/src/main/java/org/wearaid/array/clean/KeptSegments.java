package org.wearaid.array.clean;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.wearaid.array.format.Page;
import org.wearaid.array.map.Segment;
import org.wearaid.array.member.Events;
import org.wearaid.array.stripe.LossEvidence;
import org.wearaid.array.stripe.ReadVerdict;
import org.wearaid.block.Clock;

/**
 * The victims that the cleaner could not empty, and what it knows against their pages. Those are
 * given up only when that evidence is conclusive and their room is needed. Owned by the loop's
 * lock.
 */
final class KeptSegments {
  /** Between tries that could change nothing but that a page has come back. */
  private static final long REST_NANOS = 60_000_000_000L;

  private record Kept(ReadVerdict verdict, LossEvidence evidence, Set<Move> unreadable) {}

  private final Clock clock;
  private final Events events;
  private final int mostKept;
  private final Map<Segment, Kept> kept = new LinkedHashMap<>();
  private boolean starved;

  /** With more than {@code mostKept} their room is needed. */
  KeptSegments(Clock clock, Events events, int mostKept) {
    this.clock = clock;
    this.events = events;
    this.mostKept = mostKept;
  }

  /** Notes how an evacuation ended. */
  void add(Segment victim, ReadVerdict verdict, Set<Move> unreadable) {
    Kept earlier = kept.remove(victim);
    if (verdict == ReadVerdict.FOUND) {
      starved = false;
      return;
    }
    // The evidence must be about these very pages.
    boolean goesOn = earlier != null && earlier.unreadable().containsAll(unreadable);
    LossEvidence evidence =
        earlier != null && goesOn ? earlier.evidence() : new LossEvidence(clock);
    evidence.add(verdict);
    if (verdict.isDamage() && !goesOn) {
      long first = unreadable.stream().mapToLong(Move::address).min().orElseThrow();
      events.trouble(
          "the cleaner cannot read or repair %d pages, the first at volume offset %d, and keeps their segment"
              .formatted(unreadable.size(), first * Page.BYTES));
    }
    kept.put(victim, new Kept(verdict, evidence, unreadable));
  }

  /** Forgets those that writes and trims have emptied. */
  boolean isEmpty() {
    if (!kept.isEmpty()) {
      kept.keySet().removeIf(segment -> segment.livePages() == 0);
      starved &= !kept.isEmpty();
    }
    return kept.isEmpty();
  }

  boolean contains(Segment segment) {
    return !kept.isEmpty() && kept.containsKey(segment);
  }

  /** Whether any of them is kept for a reason that a few more tries will not settle. */
  boolean awaitsAnswers() {
    return kept.values().stream().anyMatch(each -> each.verdict() != ReadVerdict.DAMAGED);
  }

  int fewestLivePages() {
    return kept.keySet().stream().mapToInt(Segment::livePages).min().orElseThrow();
  }

  /** Notes that writers are out of room, and that no other victim will do. */
  void starve() {
    starved = true;
  }

  private boolean isRoomNeeded() {
    return starved || kept.size() > mostKept;
  }

  /** Those that are due for another try, the longest waiting first. */
  Stream<Segment> due() {
    return kept.entrySet().stream()
        .filter(each -> isDue(each.getValue().evidence()))
        .map(Map.Entry::getKey);
  }

  private boolean isDue(LossEvidence evidence) {
    return evidence.isConclusive()
        ? isRoomNeeded() || evidence.nanosSinceTry() >= REST_NANOS
        : evidence.isDue();
  }

  /** The pages of a victim that may be recorded as lost. */
  Set<Move> toGiveUp(Segment victim) {
    Kept known = kept.get(victim);
    return known != null && known.evidence().isConclusive() && isRoomNeeded()
        ? known.unreadable()
        : Set.of();
  }
}
