package org.wearaid.array.log;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.wearaid.array.agent.Agent;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.agent.Script;
import org.wearaid.array.map.Segment;
import org.wearaid.array.member.LabelCopies;
import org.wearaid.array.member.LabelKeeper;
import org.wearaid.array.member.Member;
import org.wearaid.array.member.Outage;
import org.wearaid.array.member.Roster;
import org.wearaid.array.stripe.CommitImage;
import org.wearaid.array.stripe.LossEvidence;
import org.wearaid.array.stripe.ReadVerdict;
import org.wearaid.array.stripe.RecordFinder;
import org.wearaid.array.stripe.Stripes;

/**
 * Ends an {@link Outage} once enough members answer again. Owned by the loop's lock.
 *
 * <p>A drive that has failed a request may have lost its cache, so each commit that was not flushed
 * is read, checked and written again. The commits still in memory follow, and then a round of
 * labels. If a commit has been lost, its writes were acknowledged and are gone as in a power cut;
 * the array then fails for good, since only an opening can go back to the last flush.
 */
public final class OutageRecovery implements Agent {
  private static final long SHORTEST_PAUSE_NANOS = 250_000_000;
  private static final long LONGEST_PAUSE_NANOS = 60_000_000_000L;

  private record Rewriting(ReadVerdict verdict, Map<Member, IOException> failures) {}

  private final Stripes stripes;
  private final Roster roster;
  private final Outage outage;
  private final CommitWriter writer;
  private final Flusher flusher;
  private final LabelKeeper labels;
  private final RecordFinder finder;
  private final Script script;
  private LossEvidence evidence;
  private long failuresAtStart;
  private long triedNanos;
  private long pauseNanos;

  public OutageRecovery(Log log, Flusher flusher, LabelKeeper labels) {
    this.stripes = log.stripes();
    this.roster = stripes.roster();
    this.outage = roster.outage();
    this.writer = log.writer();
    this.flusher = flusher;
    this.labels = labels;
    long epoch = log.sequencer().epoch();
    this.finder =
        new RecordFinder(stripes.withoutSuspects(), record -> record.epoch() == epoch, true);
    this.script = new Script(stripes.loop());
    this.evidence = new LossEvidence(roster.clock());
    this.triedNanos = roster.clock().nanoTime();
  }

  @Override
  public int step() {
    if (outage.cause() == null) {
      return 0;
    }
    if (failuresAtStart != outage.failureCount() || roster.failure() != null) {
      script.cancel();
    }
    long now = roster.clock().nanoTime();
    if (!script.isIdle()) {
      triedNanos = now;
      return script.step();
    }
    boolean isQuiet = writer.isQuiet() && !flusher.isFlushing() && !labels.isWriting();
    if (roster.failure() != null
        || !isQuiet
        || now - triedNanos < pauseNanos
        || !evidence.isDue()) {
      return 0;
    }
    failuresAtStart = outage.failureCount();
    pauseNanos = SHORTEST_PAUSE_NANOS;
    script.after(() -> LabelCopies.enoughAnswer(roster, stripes.buffers()), this::begin);
    return 1;
  }

  private void begin(boolean enoughAnswer) {
    if (enoughAnswer) {
      // Tries that write grow rare, or they would wear out the members that still work.
      long lastedNanos = roster.clock().nanoTime() - outage.startNanos();
      pauseNanos = Math.clamp(lastedNanos / 8, SHORTEST_PAUSE_NANOS, LONGEST_PAUSE_NANOS);
      roster.active().forEach(member -> member.device().clearFlushFailure());
      rewrite(writer.unflushed().iterator());
    }
  }

  private void rewrite(Iterator<CommitWriter.Unflushed> left) {
    if (!left.hasNext()) {
      tryNewWrites();
      return;
    }
    CommitWriter.Unflushed commit = left.next();
    script.after(
        () ->
            CommitImage.read(finder, commit.segment(), commit.outline())
                .thenCompose(image -> rewrite(commit, image)),
        outcome -> {
          roster.triesFailed(outcome.failures());
          if (outcome.verdict() != ReadVerdict.FOUND) {
            cannotRead(outcome.verdict());
          } else if (outcome.failures().keySet().stream().noneMatch(roster::isActive)) {
            rewrite(left);
          }
        });
  }

  private CompletableFuture<Rewriting> rewrite(CommitWriter.Unflushed commit, CommitImage image) {
    Segment segment = commit.segment();
    Map<Member, IOException> failures = new ConcurrentHashMap<>();
    return image
        .settle(image.allRows())
        .thenCompose(
            verdict -> {
              List<CompletableFuture<Void>> writes = new ArrayList<>();
              for (Member member :
                  verdict == ReadVerdict.FOUND ? roster.active() : List.<Member>of()) {
                int column = segment.layout().column(segment.number(), member.slot());
                int rows = image.shape().storedRows(column);
                if (rows > 0) {
                  writes.add(
                      stripes
                          .repair(
                              member, segment, commit.outline().row(), image.cells(column, 0, rows))
                          .thenAccept(failure -> failure.ifPresent(e -> failures.put(member, e))));
                }
              }
              return Futures.all(writes).thenApply(_ -> new Rewriting(verdict, failures));
            })
        .whenComplete((_, _) -> image.close());
  }

  private void cannotRead(ReadVerdict verdict) {
    evidence.add(verdict);
    if (evidence.isConclusive()) {
      String why =
          "the members lost writes that were not flushed; restart to go back to the last flush";
      roster.fail(why, new IOException(why));
    }
  }

  private void tryNewWrites() {
    evidence = new LossEvidence(roster.clock());
    outage.tryWrites();
    long commits = writer.lastTicket();
    script.when(
        () -> writer.hasWritten(commits),
        () -> {
          long ticket = labels.request();
          script.when(() -> labels.isDone(ticket), outage::end);
        });
  }
}
