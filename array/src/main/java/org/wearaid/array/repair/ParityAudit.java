package org.wearaid.array.repair;

import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Script;
import org.wearaid.array.map.Segment;
import org.wearaid.array.member.Member;
import org.wearaid.array.stripe.Stripes;
import org.wearaid.array.stripe.VerticalColumn;

/**
 * For a scrub: checks the vertical parity of a segment that has just been mended, and makes anew
 * what does not add up. Owned by the loop's lock.
 *
 * <p>It reads the covered rows again, since those that have died meanwhile still count in it.
 */
final class ParityAudit {
  private final Workshop shop;
  private final Stripes stripes;
  private final Throttle throttle;
  private final Segment segment;
  private final Tally tally;
  private final Script script;
  private final Queue<Member> ahead;

  /** For each member with any, the number of its stripes that are unsound. */
  private final Map<Member, Integer> unsound = new LinkedHashMap<>();

  private int parities = 1;
  private @Nullable Covering covering;
  private boolean claimed;
  private boolean reading;

  ParityAudit(Workshop shop, Throttle throttle, Segment segment, Tally tally) {
    this.shop = shop;
    this.stripes = shop.log().stripes();
    this.throttle = throttle;
    this.segment = segment;
    this.tally = tally;
    this.script = new Script(shop.loop());
    this.ahead = new ArrayDeque<>(shop.roster().active());
    script.when(this::claim, this::next);
  }

  private boolean claim() {
    claimed = stripes.covers().claim(segment);
    return claimed;
  }

  private void next() {
    reading = false;
    Member member = ahead.poll();
    if (member != null) {
      script.when(() -> throttle.mostInFlight() > 0, () -> readHeader(member));
    } else if (!unsound.isEmpty()) {
      Covering started =
          new Covering(shop, throttle, segment, List.copyOf(unsound.keySet()), parities);
      covering = started;
      script.when(started::hasEnded, () -> count(started.covered()));
    }
  }

  private void readHeader(Member member) {
    VerticalColumn column = new VerticalColumn(stripes, segment, member);
    reading = true;
    script.after(
        column::header,
        header -> {
          if (header.isPresent()) {
            stripes.covers().set(segment, member, header.get().parities());
            script.after(() -> column.countUnsound(header.get()), count -> found(member, count));
          } else {
            found(member, stripes.covers().parities(segment, member) > 0 ? 1 : 0);
          }
        });
  }

  private void found(Member member, int unsoundCount) {
    if (unsoundCount > 0 && shop.roster().isActive(member)) {
      unsound.put(member, unsoundCount);
      parities = Math.max(parities, stripes.covers().parities(segment, member));
    }
    next();
  }

  private void count(Set<Member> covered) {
    unsound.forEach((member, count) -> tally.add(member.slot(), count, covered.contains(member)));
  }

  int step() {
    if (segment.isCondemned()) {
      cancel();
    }
    if (reading) {
      throttle.working();
    }
    int work = (covering == null || covering.hasEnded() ? 0 : covering.step()) + script.step();
    if (claimed && isIdle()) {
      claimed = false;
      stripes.covers().release(segment, stripes);
      work++;
    }
    return work;
  }

  /** Starts nothing more. Go on stepping until it has ended. */
  void cancel() {
    script.cancel();
    if (covering != null) {
      covering.cancel();
    }
  }

  private boolean isIdle() {
    return script.isIdle() && (covering == null || covering.hasEnded());
  }

  boolean hasEnded() {
    return !claimed && isIdle();
  }
}
