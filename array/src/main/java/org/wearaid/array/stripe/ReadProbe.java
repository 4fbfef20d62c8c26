package org.wearaid.array.stripe;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.lang.foreign.MemorySegment;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.Page;
import org.wearaid.array.map.Segment;
import org.wearaid.array.member.LabelCopies;
import org.wearaid.array.member.Member;

/**
 * Tells damage to a row from members that fail for the moment. It reads the row's cell on each
 * member several times, and where that fails, pages at doubling distances from it and the labels.
 * It does so before and after another try: damage looks the same both times. Without the lock.
 */
public final class ReadProbe {
  private static final int CELL_READS = 4;

  /** How one member answered: a bit for each read that worked. */
  private record Sample(Member member, BitSet cell, BitSet near, BitSet far, boolean labels) {
    ReadVerdict verdict() {
      if (cell.cardinality() == CELL_READS) {
        return ReadVerdict.DAMAGED;
      }
      // A hole in a file reads without the device under it, but no label lies in one.
      if (!cell.isEmpty() || !labels || near.cardinality() + far.cardinality() < 2) {
        return ReadVerdict.UNANSWERED;
      }
      return near.cardinality() < 2 ? ReadVerdict.REGION_UNREADABLE : ReadVerdict.DAMAGED;
    }
  }

  private final Stripes stripes;
  private final List<Member> members;
  private final long page;

  /** Of the members in service. */
  public ReadProbe(Stripes stripes, Segment segment, int row) {
    this(stripes, stripes.roster().active(), segment, row);
  }

  public ReadProbe(Stripes stripes, List<Member> members, Segment segment, int row) {
    this.stripes = stripes;
    this.members = members;
    this.page = stripes.geometry().memberPage(segment.number(), row);
  }

  /** {@code attempt} tries again, and says whether that worked. */
  public CompletableFuture<ReadVerdict> judge(Supplier<CompletableFuture<Boolean>> attempt) {
    return sampleAll()
        .thenCompose(
            before ->
                attempt
                    .get()
                    .thenCompose(
                        found -> found ? completedFuture(ReadVerdict.FOUND) : confirm(before)));
  }

  private CompletableFuture<ReadVerdict> confirm(List<Sample> before) {
    ReadVerdict verdict =
        before.stream().map(Sample::verdict).reduce(ReadVerdict.DAMAGED, ReadVerdict::or);
    return verdict == ReadVerdict.UNANSWERED
        ? completedFuture(verdict)
        : sampleAll().thenApply(after -> after.equals(before) ? verdict : ReadVerdict.UNANSWERED);
  }

  private CompletableFuture<List<Sample>> sampleAll() {
    return Futures.all(members.stream().map(this::sample).toList());
  }

  private CompletableFuture<Sample> sample(Member member) {
    return read(member, Collections.nCopies(CELL_READS, page))
        .thenCompose(
            cell ->
                cell.isEmpty()
                    ? sampleAround(member)
                    : completedFuture(new Sample(member, cell, new BitSet(), new BitSet(), false)));
  }

  private CompletableFuture<Sample> sampleAround(Member member) {
    int column = stripes.geometry().columnPages();
    var near = read(member, around(1, column));
    var far = read(member, around(2L * column, Long.MAX_VALUE));
    return LabelCopies.answers(member, stripes.buffers())
        .thenCompose(
            labels ->
                near.thenCombine(
                    far,
                    (close, distant) -> new Sample(member, new BitSet(), close, distant, labels)));
  }

  /** The pages of the log on either side, from one distance up to another. */
  private List<Long> around(long least, long most) {
    Geometry geometry = stripes.geometry();
    long first = geometry.memberPage(0, 0);
    long end = geometry.memberPage(geometry.segmentCount(), 0);
    return LongStream.iterate(
            least, distance -> distance <= Math.min(most, end), distance -> 2 * distance)
        .flatMap(distance -> LongStream.of(page - distance, page + distance))
        .filter(other -> other >= first && other < end)
        .boxed()
        .toList();
  }

  /** These reads are not held against the member: they may well hit pages that are long dead. */
  private CompletableFuture<BitSet> read(Member member, List<Long> pages) {
    MemorySegment buffer = stripes.buffers().take(pages.size());
    return Futures.all(
            IntStream.range(0, pages.size())
                .mapToObj(i -> member.read(pages.get(i) * Page.BYTES, Page.at(buffer, i)))
                .toList())
        .thenApply(
            failures -> {
              stripes.buffers().give(buffer);
              BitSet worked = new BitSet();
              IntStream.range(0, pages.size())
                  .filter(i -> failures.get(i).isEmpty())
                  .forEach(worked::set);
              return worked;
            });
  }
}
