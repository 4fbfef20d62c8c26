package org.wearaid.array.repair;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.format.CommitOutline;
import org.wearaid.array.format.CommitShape;
import org.wearaid.array.format.Page;
import org.wearaid.array.map.Segment;
import org.wearaid.array.member.Member;
import org.wearaid.array.stripe.CommitImage;
import org.wearaid.array.stripe.ReadProbe;
import org.wearaid.array.stripe.ReadVerdict;
import org.wearaid.array.stripe.RecordFinder;
import org.wearaid.array.stripe.Stripes;
import org.wearaid.erasure.Level;

/**
 * One commit, read whole and put right: cells that an active member has wrong are rewritten, an
 * incoming drive is given its column, and both are read back. Runs without the lock, one thread at
 * a time.
 */
final class Mending {
  /**
   * What a visit is for.
   *
   * @param writes false if wrong cells are only to be counted
   * @param blames whether wrong cells are news, which no read has counted against their member yet
   * @param incoming the drive that is being rebuilt, or null
   * @param incomingMayHold whether that drive is read first, to write only what it lacks
   * @param sums those that are given the right cells of their member, to make vertical parity
   */
  record Purpose(
      boolean writes,
      boolean blames,
      @Nullable Member incoming,
      boolean incomingMayHold,
      List<ColumnSums> sums) {
    static final Purpose HEAL = new Purpose(true, false, null, false, List.of());
    static final Purpose SCRUB = new Purpose(true, true, null, false, List.of());
    static final Purpose CHECK = new Purpose(false, false, null, false, List.of());
  }

  /**
   * What became of one drive's wrong cells.
   *
   * @param failure that of a write, an {@link UnansweredException}, or null
   * @param held whether they were right when they were read back
   */
  record Repair(Member member, int cellCount, @Nullable IOException failure, boolean held) {}

  /**
   * What was found in the rows that matter.
   *
   * @param unreadable the pages that are beyond repair
   * @param exposed the pages that are right, but whose parity cannot be made
   * @param verdict on the cells that did not come out right. If it is unanswered, nothing was done
   * @param unreadCells how many cells members could not return, and were given again
   */
  record Outcome(
      List<Repair> repairs,
      BitSet unreadable,
      BitSet exposed,
      ReadVerdict verdict,
      int unreadCells) {
    static final Outcome UNANSWERED =
        new Outcome(List.of(), new BitSet(), new BitSet(), ReadVerdict.UNANSWERED, 0);

    boolean broken() {
      return verdict.isDamage();
    }
  }

  private final Stripes stripes;
  private final Purpose purpose;
  private final Segment segment;
  private final CommitOutline commit;
  private final BitSet rows;
  private final CommitImage image;
  private int unreadCells;

  private Mending(
      Stripes stripes,
      Purpose purpose,
      Segment segment,
      CommitOutline commit,
      BitSet rows,
      CommitImage image) {
    this.stripes = stripes;
    this.purpose = purpose;
    this.segment = segment;
    this.commit = commit;
    this.rows = rows;
    this.image = image;
  }

  /**
   * The segment must stay pinned meanwhile.
   *
   * @param rows those that matter, in whole stripes from the commit's top
   */
  static CompletableFuture<Outcome> run(
      RecordFinder finder, Purpose purpose, Segment segment, CommitOutline commit, BitSet rows) {
    List<Member> asked = finder.stripes().roster().active();
    return CommitImage.read(finder, segment, commit)
        .thenCompose(
            image -> {
              Mending mending =
                  new Mending(finder.stripes(), purpose, segment, commit, rows, image);
              return image
                  .settle(rows)
                  .thenCompose(
                      verdict ->
                          verdict == ReadVerdict.UNANSWERED
                              ? completedFuture(Outcome.UNANSWERED)
                              : mending.mend(asked, verdict))
                  .whenComplete((_, _) -> image.close());
            });
  }

  /** A drive that has taken a seat since the reading is not to blame for what was read. */
  private CompletableFuture<Outcome> mend(List<Member> asked, ReadVerdict verdict) {
    List<CompletableFuture<Repair>> repairs = new ArrayList<>();
    for (Member member : asked) {
      int column = columnOf(member);
      BitSet wrong = verifiedRows(column, row -> !image.isHeld(column, row));
      if (stripes.roster().isActive(member) && image.wasAsked(column) && !wrong.isEmpty()) {
        repairs.add(repair(member, wrong));
      }
    }
    for (ColumnSums sums : purpose.sums()) {
      int column = columnOf(sums.member());
      verifiedRows(column, _ -> true).stream()
          .forEach(row -> sums.add(commit.row() + row, image.cells(column, row, 1)));
    }
    Member incoming = purpose.incoming();
    if (incoming != null) {
      repairs.add(supply(incoming));
    }
    return Futures.all(repairs).thenApply(made -> outcome(made, verdict));
  }

  private int columnOf(Member member) {
    return segment.layout().column(segment.number(), member.slot());
  }

  private BitSet verifiedRows(int column, IntPredicate also) {
    BitSet found = new BitSet();
    rows.stream()
        .filter(row -> row < image.shape().storedRows(column))
        .filter(row -> also.test(row) && image.isVerified(column, row))
        .forEach(found::set);
    return found;
  }

  private CompletableFuture<Repair> repair(Member member, BitSet wrong) {
    if (!purpose.writes()) {
      return completedFuture(new Repair(member, wrong.cardinality(), null, false));
    }
    int silent = (int) wrong.stream().filter(row -> !image.isUnread(columnOf(member), row)).count();
    unreadCells += wrong.cardinality() - silent;
    if (purpose.blames() && silent > 0) {
      stripes.countReadErrors(member, silent, "wrong content");
    }
    return writeAndReadBack(member, wrong);
  }

  private CompletableFuture<Repair> writeAndReadBack(Member member, BitSet wrong) {
    int count = wrong.cardinality();
    return write(member, wrong)
        .thenCompose(
            failure ->
                failure.isPresent()
                    ? completedFuture(new Repair(member, count, failure.get(), false))
                    : readBack(member, wrong)
                        .thenApply(
                            verdict ->
                                new Repair(
                                    member,
                                    count,
                                    verdict == ReadVerdict.UNANSWERED
                                        ? new UnansweredException()
                                        : null,
                                    verdict == ReadVerdict.FOUND)));
  }

  private CompletableFuture<ReadVerdict> readBack(Member member, BitSet written) {
    return lacking(member, written)
        .thenCompose(
            still ->
                still.isEmpty()
                    ? completedFuture(ReadVerdict.FOUND)
                    : new ReadProbe(
                            stripes, List.of(member), segment, commit.row() + still.nextSetBit(0))
                        .judge(() -> lacking(member, still).thenApply(BitSet::isEmpty)));
  }

  private CompletableFuture<Repair> supply(Member incoming) {
    BitSet wanted = verifiedRows(columnOf(incoming), _ -> true);
    return (purpose.incomingMayHold() ? lacking(incoming, wanted) : completedFuture(wanted))
        .thenCompose(missing -> writeAndReadBack(incoming, missing));
  }

  /** Of the given rows, those in which the drive does not return the right cell. */
  private CompletableFuture<BitSet> lacking(Member member, BitSet wanted) {
    int column = columnOf(member);
    MemorySegment buffer = stripes.buffers().take(image.shape().rows());
    BitSet lacking = new BitSet();
    List<Run> runs = Run.all(wanted);
    return Futures.all(
            runs.stream()
                .map(
                    run -> member.read(offsetBytes(run), Page.span(buffer, run.row(), run.count())))
                .toList())
        .thenApply(
            failures -> {
              for (int i = 0; i < runs.size(); i++) {
                for (int row = runs.get(i).row(); row < runs.get(i).end(); row++) {
                  lacking.set(
                      row,
                      failures.get(i).isPresent()
                          || Page.at(buffer, row).mismatch(image.cells(column, row, 1)) >= 0);
                }
              }
              stripes.buffers().give(buffer);
              return lacking;
            });
  }

  private CompletableFuture<Optional<IOException>> write(Member member, BitSet which) {
    int column = columnOf(member);
    return Futures.all(
            Run.all(which).stream()
                .map(
                    run ->
                        stripes.repair(
                            member,
                            segment,
                            commit.row() + run.row(),
                            image.cells(column, run.row(), run.count())))
                .toList())
        .thenApply(failures -> failures.stream().flatMap(Optional::stream).findFirst());
  }

  private long offsetBytes(Run run) {
    return stripes.offsetBytes(segment, commit.row() + run.row());
  }

  private Outcome outcome(List<Repair> repairs, ReadVerdict verdict) {
    CommitShape shape = image.shape();
    Level level = shape.code().level();
    boolean sharesParity = level != Level.MIRROR && level != Level.STRIPE;
    BitSet unreadable = new BitSet();
    BitSet exposed = new BitSet();
    for (int page = 0; page < shape.pageCount(); page++) {
      int row = shape.position(page) % shape.rows();
      if (rows.get(row) && image.isBroken(row)) {
        boolean right = image.isVerified(shape.position(page) / shape.rows(), row);
        unreadable.set(page, !right);
        exposed.set(page, right && sharesParity);
      }
    }
    return new Outcome(repairs, unreadable, exposed, verdict, unreadCells);
  }

  /** Consecutive rows. */
  private record Run(int row, int end) {
    static List<Run> all(BitSet rows) {
      List<Run> runs = new ArrayList<>();
      for (int row = rows.nextSetBit(0); row >= 0; row = rows.nextSetBit(runs.getLast().end())) {
        runs.add(new Run(row, rows.nextClearBit(row)));
      }
      return runs;
    }

    int count() {
      return end - row;
    }
  }
}
