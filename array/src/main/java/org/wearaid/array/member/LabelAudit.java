package org.wearaid.array.member;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.wearaid.array.agent.Agent;
import org.wearaid.array.agent.Buffers;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.agent.Script;

/**
 * Reads every active member's labels back every few seconds, and has them written again if a copy
 * is wrong. So an idle array notices a member that is gone, hung or overwritten. Owned by the
 * loop's lock.
 */
public final class LabelAudit implements Agent {
  public static final long INTERVAL_NANOS = 5_000_000_000L;

  /**
   * After so many rewritings in vain, one that cannot be dropped is left as it is until a scrub.
   */
  private static final int MOST_FUTILE_REWRITES = 10;

  /** Told of a member's wrong copies, once they have been rewritten. */
  public interface Listener {
    void rewritten(Member member, int copies, boolean again);
  }

  private record Reading(List<Integer> intact, boolean enoughAnswer) {}

  private final Roster roster;
  private final LabelKeeper labels;
  private final Environment environment;
  private final Listener listener;
  private final Script script;
  private Set<Member> wrongLastTime = Set.of();
  private long endedNanos;
  private long wantedCount;
  private long startedCount;
  private long endedCount;
  private boolean stopping;

  public LabelAudit(
      Loop loop, Roster roster, LabelKeeper labels, Environment environment, Listener listener) {
    this.roster = roster;
    this.labels = labels;
    this.environment = environment;
    this.listener = listener;
    this.script = new Script(loop);
    this.endedNanos = environment.clock().nanoTime();
  }

  /** Asks for an audit that starts after now. The result tells when it has ended. */
  public BooleanSupplier request() {
    long needed = startedCount + 1;
    wantedCount = needed;
    roster
        .active()
        .forEach(
            member ->
                member.futileLabelRewrites =
                    Math.min(member.futileLabelRewrites, MOST_FUTILE_REWRITES - 1));
    return () -> endedCount >= needed;
  }

  public void stop() {
    stopping = true;
  }

  public boolean isIdle() {
    return startedCount == endedCount;
  }

  /** How many of a drive's copies are intact and its own. */
  public static CompletableFuture<Integer> intactCopies(Member member, UUID id, Buffers buffers) {
    return LabelCopies.read("", member.device(), buffers)
        .thenApply(
            reading -> {
              try {
                Labelled found = reading.newest();
                boolean own = found != null && found.label().ownSeat().memberId().equals(id);
                return found != null && own ? found.intactCopies() : 0;
              } catch (IOException _) {
                return 0;
              }
            });
  }

  @Override
  public int step() {
    if (!isIdle()) {
      return script.step();
    }
    boolean due =
        wantedCount > startedCount || environment.clock().nanoTime() - endedNanos >= INTERVAL_NANOS;
    if (!due || stopping || roster.failure() != null || !labels.isBetweenRounds()) {
      return 0;
    }
    startedCount++;
    List<Member> members = roster.active();
    List<UUID> ids = members.stream().map(member -> member.seat().memberId()).toList();
    labels.holdDuring(
        () ->
            Futures.all(
                    IntStream.range(0, ids.size())
                        .mapToObj(
                            i -> intactCopies(members.get(i), ids.get(i), environment.buffers()))
                        .toList())
                .thenCompose(
                    intact ->
                        intact.contains(0)
                            ? LabelCopies.enoughAnswer(roster, environment.buffers())
                                .thenApply(enough -> new Reading(intact, enough))
                            : completedFuture(new Reading(intact, true))),
        reading -> judge(members, reading.intact(), reading.enoughAnswer()));
    return 1;
  }

  private void judge(List<Member> members, List<Integer> intact, boolean enoughAnswer) {
    Map<Member, Integer> wrong = new LinkedHashMap<>();
    int wrongSlots = 0;
    for (int i = 0; i < members.size(); i++) {
      Member member = members.get(i);
      if (roster.isActive(member) && isWorthRewriting(member, intact.get(i))) {
        wrong.put(member, LabelCopies.COPIES - intact.get(i));
      }
      wrongSlots |= intact.get(i) < LabelCopies.COPIES ? 1 << member.slot() : 0;
    }
    if (!enoughAnswer) {
      // Nothing is known to be damaged. One round shows whether the members still take writes.
      rewrite(Map.of(), wrong.isEmpty() ? 0 : 1);
      return;
    }
    // If more than the level can spare seem wrong, the fault is hardly theirs.
    boolean blames = roster.canSpare(wrongSlots);
    wrong.forEach(
        (member, copies) -> {
          member.countReadErrors(copies, "a label is damaged", roster.events());
          member.setSuspect(true);
          member.labelsToPad = 2;
          if (blames && wrongLastTime.contains(member)) {
            roster.relapsed(member);
          }
        });
    // One round for each pair of copies.
    rewrite(wrong, wrong.isEmpty() ? 0 : 2);
  }

  private static boolean isWorthRewriting(Member member, int intact) {
    if (intact == LabelCopies.COPIES || intact < member.intactLabels) {
      member.futileLabelRewrites = 0;
    }
    // The least so far, or a copy that comes and goes would start it all again.
    member.intactLabels =
        member.futileLabelRewrites == 0 ? intact : Math.min(intact, member.intactLabels);
    if (intact == LabelCopies.COPIES || member.futileLabelRewrites == MOST_FUTILE_REWRITES) {
      return false;
    }
    member.futileLabelRewrites++;
    return true;
  }

  private void rewrite(Map<Member, Integer> wrong, int rounds) {
    if (rounds > 0) {
      long ticket = labels.request();
      script.when(() -> labels.isDone(ticket), () -> rewrite(wrong, rounds - 1));
      return;
    }
    wrong.forEach(
        (member, copies) -> {
          if (roster.isActive(member)) {
            member.countRepaired(copies);
            listener.rewritten(member, copies, wrongLastTime.contains(member));
          }
        });
    wrongLastTime = wrong.keySet();
    endedNanos = environment.clock().nanoTime();
    endedCount++;
  }
}
