package org.wearaid.array.repair;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.agent.Script;
import org.wearaid.array.clean.Move;
import org.wearaid.array.format.CommitOutline;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.format.CommitShape;
import org.wearaid.array.format.LogState;
import org.wearaid.array.format.PageList;
import org.wearaid.array.format.Summary;
import org.wearaid.array.log.Log;
import org.wearaid.array.map.LostPages;
import org.wearaid.array.map.Segment;
import org.wearaid.array.member.Member;
import org.wearaid.array.member.Roster;
import org.wearaid.array.paging.LeafHold;
import org.wearaid.array.stripe.LossEvidence;
import org.wearaid.array.stripe.ReadVerdict;
import org.wearaid.array.stripe.RecordFinder;
import org.wearaid.array.stripe.SegmentIndex;
import org.wearaid.block.NoSpaceException;

/**
 * Mends the commits of one segment, as far as they matter. Owned by the loop's lock.
 *
 * <p>All of a segment matters while recovery may read it. After that only its summary does, and the
 * stripes that hold a live page. The rest may be anything on a drive that was rebuilt, so healing,
 * scrub and rebuild must agree on this.
 *
 * <p>Whatever lies in a stripe that is beyond repair, or in a segment that cannot be listed, is
 * moved out of it. While the members do not answer it concludes nothing, and tries again.
 */
final class Visit {
  private final Workshop shop;
  private final Log log;
  private final Loop loop;
  private final Segment segment;
  private final Predicate<CommitOutline> wanted;
  private final Mending.Purpose purpose;
  private final Tally tally;
  private final RecordFinder finder;
  private final Script script;
  private final Queue<CommitOutline> ahead = new ArrayDeque<>();
  private final List<Move> exposed = new ArrayList<>();
  private int inFlight;
  private boolean recoveryAtRisk;
  private ReadVerdict verdict = ReadVerdict.FOUND;
  private LossEvidence silence;
  private boolean thorough;
  private boolean ending;
  private boolean ended;

  Visit(
      Workshop shop,
      Segment segment,
      Predicate<CommitOutline> wanted,
      Mending.Purpose purpose,
      Tally tally) {
    this.shop = shop;
    this.log = shop.log();
    this.loop = log.stripes().loop();
    this.segment = segment;
    this.wanted = wanted;
    this.purpose = purpose;
    this.tally = tally;
    this.finder = new RecordFinder(log.stripes().withoutSuspects(), currentRecords(), false);
    this.script = new Script(loop);
    this.silence = new LossEvidence(shop.clock());
    segment.pin();
    long ticket = log.writer().lastTicket();
    script.when(() -> log.writer().hasWritten(ticket), listing());
  }

  /** A dropped commit may have left a record that would pass for the one in its place. */
  private Predicate<CommitRecord> currentRecords() {
    LogState state = log.state();
    long sealedAt = segment.lastSequence();
    return record ->
        segment.isMetadata()
            || ((!record.isSummary() || record.sequence() == sealedAt)
                && (record.sequence() <= state.checkpoint().sequence()
                    || state.epochs().owns(record)));
  }

  /** How to list the commits that are closed by now, once they are written. */
  private Runnable listing() {
    if (segment.isSealed()) {
      return this::readSummary;
    }
    Optional<List<CommitOutline>> commits =
        Optional.of(log.commitsIn(segment))
            .filter(soFar -> soFar.isComplete(segment.layout()))
            .map(Summary::commits);
    return () -> matchWithTrees(commits, false);
  }

  private void readSummary() {
    SegmentIndex index = new SegmentIndex(finder);
    script.after(
        () -> index.probing(segment, () -> index.allCommits(segment)),
        listing -> {
          if (waitsAfter(listing.verdict())) {
            script.when(silence::isDue, this::readSummary);
          } else {
            matchWithTrees(listing.found(), true);
          }
        });
  }

  /** Whether something is to be tried again. A check cannot wait for ever. */
  private boolean waitsAfter(ReadVerdict outcome) {
    if (outcome != ReadVerdict.UNANSWERED) {
      silence = new LossEvidence(shop.clock());
      return false;
    }
    if (silence.isDue()) {
      silence.add(outcome);
    }
    if (!purpose.writes() && silence.isUnanswered()) {
      shop.roster().fail("too many members do not answer reads", new UnansweredException());
    }
    return true;
  }

  private void matchWithTrees(Optional<List<CommitOutline>> commits, boolean sealed) {
    if (commits.isEmpty() || !segment.isMetadata()) {
      listed(commits);
    } else {
      match(
          new TreeMatch(shop.geometry(), log.map().trees(), segment, commits.get(), sealed),
          commits);
    }
  }

  private void match(TreeMatch match, Optional<List<CommitOutline>> commits) {
    if (match.step()) {
      script.when(() -> true, () -> match(match, commits));
    } else {
      listed(commits.filter(_ -> match.holds()));
    }
  }

  private long entryOf(CommitOutline commit, CommitShape shape, int page) {
    return log.stripes()
        .geometry()
        .entryOf(segment.layout(), segment.number(), commit.row(), shape, page);
  }

  private void listed(Optional<List<CommitOutline>> commits) {
    if (commits.isPresent()) {
      commits.get().stream().filter(wanted).forEach(ahead::add);
      script.when(
          () -> ahead.isEmpty() && inFlight == 0,
          () -> {
            thorough = true;
            evacuate(exposed);
          });
    } else {
      recoveryAtRisk =
          isReplayed(
              segment.isSealed()
                  ? segment.lastSequence()
                  : log.commitsIn(segment).commits().stream()
                      .mapToLong(CommitOutline::sequence)
                      .max()
                      .orElse(0));
      evacuate(null);
    }
  }

  private boolean isReplayed(long sequence) {
    return segment.isMetadata() || sequence > log.table().checkpointSequence();
  }

  private void evacuate(@Nullable List<Move> pages) {
    boolean moves = !segment.isMetadata() && (pages == null || !pages.isEmpty());
    CompletableFuture<ReadVerdict> moved =
        moves ? shop.remedies().move(segment, pages) : completedFuture(ReadVerdict.FOUND);
    script.when(
        moved::isDone,
        () -> {
          if (waitsAfter(moved.join())) {
            script.when(silence::isDue, () -> evacuate(pages));
            return;
          }
          verdict = verdict.or(moved.join());
          script.when(
              recoveryAtRisk ? shop.remedies().leaveBehind(segment) : () -> true, this::cancel);
        });
  }

  /** Starts commits while fewer than so many are in flight, and returns how much it did. */
  int step(int mostInFlight) {
    // The cleaner may be waiting for this very segment.
    if (segment.isCondemned() && !ending) {
      cancel();
    }
    int work = script.step();
    if (!ahead.isEmpty()
        && inFlight < (log.stripes().buffers().isShort() ? Math.min(1, mostInFlight) : mostInFlight)
        && silence.isDue()) {
      start(ahead.remove());
      work++;
    }
    if (ending && !ended && inFlight == 0 && script.isIdle()) {
      ended = true;
      log.stripes().unpin(segment);
      work++;
    }
    return work;
  }

  /** Starts nothing more. Go on stepping until it has ended. */
  void cancel() {
    ending = true;
    ahead.clear();
    script.cancel();
  }

  Segment segment() {
    return segment;
  }

  boolean hasEnded() {
    return ended;
  }

  boolean isBusy() {
    return inFlight > 0;
  }

  /** Whether it has been through every commit that is wanted. */
  boolean wasThorough() {
    return thorough;
  }

  /** On the live pages that could not be had; {@link ReadVerdict#FOUND} if there were none. */
  ReadVerdict verdict() {
    return verdict;
  }

  /** Whether it is held up by members that do not answer. */
  boolean isWaiting() {
    return silence.isUnanswered();
  }

  private void start(CommitOutline commit) {
    LeafHold hold = new LeafHold(log.stripes(), log.map());
    for (int page = 0; page < commit.pages().count(); page++) {
      if (commit.pages().address(page) != PageList.NO_ADDRESS) {
        hold.add(commit.pages().address(page));
      }
    }
    inFlight++;
    Runnable end =
        () -> {
          inFlight--;
          hold.release();
        };
    hold.whenReady(() -> mend(commit, end));
  }

  private void mend(CommitOutline commit, Runnable end) {
    BitSet rows = rowsThatMatter(commit);
    if (rows.isEmpty()) {
      end.run();
      return;
    }
    loop.defer(
        () ->
            Futures.onLoop(
                loop,
                Mending.run(finder, purpose, segment, commit, rows),
                outcome -> {
                  if (!waitsAfter(outcome.verdict())) {
                    mended(commit, outcome);
                  } else if (!ending) {
                    ahead.add(commit);
                  }
                  end.run();
                }));
  }

  private BitSet rowsThatMatter(CommitOutline commit) {
    CommitShape shape = commit.shape(segment.layout());
    BitSet rows = new BitSet();
    if (isReplayed(segment.lastSequence()) || commit.sequence() == segment.lastSequence()) {
      rows.set(0, shape.rows());
      return rows;
    }
    int stripeRows = shape.code().stripeRows();
    for (int page = 0; page < shape.pageCount(); page++) {
      if (mayBeLive(commit, shape, page)) {
        int top = shape.position(page) % shape.rows() / stripeRows * stripeRows;
        rows.set(top, Math.min(top + stripeRows, shape.rows()));
      }
    }
    return rows;
  }

  /** With its leaf held. One that is still not at hand cannot be read, and may point here. */
  private boolean mayBeLive(CommitOutline commit, CommitShape shape, int page) {
    long address = commit.pages().address(page);
    return address != PageList.NO_ADDRESS
        && (!log.map().isAtHand(address)
            || log.map().entry(address) == entryOf(commit, shape, page));
  }

  private void mended(CommitOutline commit, Mending.Outcome outcome) {
    outcome.repairs().forEach(this::account);
    if (outcome.unreadCells() > 0) {
      log.table().addUnreadable(segment, outcome.unreadCells());
    }
    recoveryAtRisk |= outcome.broken() && isReplayed(commit.sequence());
    LostPages lost = log.map().lost();
    CommitShape shape = commit.shape(segment.layout());
    for (int page = 0; page < shape.pageCount() && (outcome.broken() || lost.count() > 0); page++) {
      long address = commit.pages().address(page);
      if (mayBeLive(commit, shape, page) && outcome.unreadable().get(page)) {
        verdict = verdict.or(outcome.verdict());
      }
      if (mayBeLive(commit, shape, page) && log.map().isAtHand(address)) {
        lost.set(address, outcome.unreadable().get(page));
        if (outcome.exposed().get(page)) {
          exposed.add(new Move(address, entryOf(commit, shape, page)));
        }
      }
    }
  }

  private void account(Mending.Repair repair) {
    Roster roster = log.stripes().roster();
    Member member = repair.member();
    IOException failure = repair.failure();
    if (member == purpose.incoming()) {
      if (failure != null) {
        roster.writeFailed(member, failure);
      } else if (!repair.held()) {
        roster.writeFailed(member, new IOException("it does not keep what is written to it"));
      } else if (purpose.incomingMayHold()) {
        member.countRepaired(repair.cellCount());
      }
      return;
    }
    member.setSuspect(true);
    tally.add(member.slot(), repair.cellCount(), repair.held());
    if (repair.held()) {
      member.countRepaired(repair.cellCount());
    } else if (failure == null && purpose.writes()) {
      roster.relapsed(member);
    } else if (failure != null
        && !(failure instanceof NoSpaceException || failure instanceof UnansweredException)) {
      var _ = roster.dropIfSpare(member, "a repair failed: " + failure.getMessage());
    }
  }
}
