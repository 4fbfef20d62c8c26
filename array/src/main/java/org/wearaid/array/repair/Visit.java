package org.wearaid.array.repair;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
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
import org.wearaid.array.map.Branch;
import org.wearaid.array.map.LostPages;
import org.wearaid.array.map.Segment;
import org.wearaid.array.member.Member;
import org.wearaid.array.member.Roster;
import org.wearaid.array.paging.LeafHold;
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
 * moved out of it.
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
  private boolean foundUnreadable;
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
      return () ->
          script.after(
              () -> new SegmentIndex(finder).allCommits(segment),
              commits -> listed(commits.filter(this::accountsForCheckpoint)));
    }
    Optional<List<CommitOutline>> commits =
        Optional.of(log.commitsIn(segment))
            .filter(soFar -> soFar.isComplete(segment.layout()))
            .map(Summary::commits)
            .filter(this::accountsForCheckpoint);
    return () -> listed(commits);
  }

  /**
   * Metadata segments have no life by which to tell an earlier one's records, so a list of their
   * commits counts only if it has the very pages that the trees have there.
   */
  private boolean accountsForCheckpoint(List<CommitOutline> commits) {
    if (!segment.isMetadata()) {
      return true;
    }
    Map<Long, Integer> checksums = new HashMap<>();
    for (CommitOutline commit : commits) {
      CommitShape shape = commit.shape(segment.layout());
      for (int page = 0; page < shape.pageCount(); page++) {
        checksums.put(entryOf(commit, shape, page), commit.pages().checksum(page));
      }
    }
    int[] matches = {0};
    Branch.Visitor count =
        (_, _, entry, checksum) -> {
          boolean isHere = log.stripes().geometry().segmentOf(entry) == segment.number();
          matches[0] += isHere && Objects.equals(checksums.get(entry), checksum) ? 1 : 0;
        };
    log.map().trees().forEach(tree -> tree.branches().forEach(one -> one.forEachChild(count)));
    return matches[0] == segment.livePages() && (matches[0] > 0 || !segment.isSealed());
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
      recoveryAtRisk = isReplayed(segment.lastSequence());
      evacuate(null);
    }
  }

  private boolean isReplayed(long sequence) {
    return segment.isMetadata() || sequence > log.table().checkpointSequence();
  }

  private void evacuate(@Nullable List<Move> pages) {
    long lostBefore = log.map().lost().changeCount();
    boolean moves = !segment.isMetadata() && (pages == null || !pages.isEmpty());
    script.when(
        moves ? shop.remedies().move(segment, pages) : () -> true,
        () -> {
          foundUnreadable |= moves && log.map().lost().changeCount() != lostBefore;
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
    if (!ahead.isEmpty() && inFlight < mostInFlight) {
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

  boolean foundUnreadable() {
    return foundUnreadable;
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
                  mended(commit, outcome);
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

  /** With its leaf held. One that is still not at hand is beyond repair, and may point here. */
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
      if (mayBeLive(commit, shape, page) && log.map().isAtHand(address)) {
        lost.set(address, outcome.unreadable().get(page));
        foundUnreadable |= outcome.unreadable().get(page);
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
    } else if (failure != null && !(failure instanceof NoSpaceException)) {
      var _ = roster.dropIfSpare(member, "a repair failed: " + failure.getMessage());
    }
  }
}
