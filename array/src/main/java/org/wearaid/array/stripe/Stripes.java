package org.wearaid.array.stripe;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Buffers;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.format.ArraySpec;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.Page;
import org.wearaid.array.map.Segment;
import org.wearaid.array.member.Member;
import org.wearaid.array.member.Roster;
import org.wearaid.array.member.WriteCounter.Cause;

/**
 * The members, addressed by segment, column and row. For all threads, without the lock.
 *
 * @param reach which drives are read. Those out of service may hold anything, so they are a last
 *     resort, and only checksums can vouch for them
 * @param suspects told of damage that is met on the way; null where that is being dealt with
 */
public record Stripes(
    ArraySpec spec,
    Roster roster,
    Buffers buffers,
    Loop loop,
    Covers covers,
    Reach reach,
    @Nullable Suspects suspects) {

  /** How far afield to read. */
  public enum Reach {
    IN_SERVICE,
    /** Members that are present but out of service, too. */
    SEATED,
    /** As that, with former members in place of their successors. */
    FORMER,
    /** Every seated member, with each cell corrected by the vertical parity of its column. */
    VERTICAL
  }

  /** The next wider view, if there is a drive or vertical parity for it to add. */
  public Optional<Stripes> lastResort(Segment segment) {
    if (reach == Reach.IN_SERVICE && roster.lostSlots() != roster.missingSlots()) {
      return Optional.of(reaching(Reach.SEATED));
    }
    if ((reach == Reach.IN_SERVICE || reach == Reach.SEATED) && !roster.formers().isEmpty()) {
      return Optional.of(reaching(Reach.FORMER));
    }
    return vertical(segment);
  }

  /** The widest view. It holds no dropped commit, since only durable segments get such parity. */
  Optional<Stripes> vertical(Segment segment) {
    return reach != Reach.VERTICAL && covers.mayExist(segment)
        ? Optional.of(reaching(Reach.VERTICAL))
        : Optional.empty();
  }

  /** The view for those who mend. */
  public Stripes withoutSuspects() {
    return reaching(reach);
  }

  private Stripes reaching(Reach other) {
    return new Stripes(spec, roster, buffers, loop, covers, other, null);
  }

  public void suspect(Segment segment, int row, int rowCount) {
    if (suspects != null) {
      suspects.add(segment.number(), row, rowCount);
      loop.wake();
    }
  }

  public Geometry geometry() {
    return spec.geometry();
  }

  public Member member(Segment segment, int column) {
    int slot = segment.layout().slot(segment.number(), column);
    return reach == Reach.FORMER ? roster.formerOrMember(slot) : roster.member(slot);
  }

  /** The columns that are not to be read. */
  public int lostColumns(Segment segment) {
    // Reads of a missing member fail by themselves.
    int slots =
        switch (reach) {
          case IN_SERVICE -> roster.lostSlots();
          case SEATED, VERTICAL -> roster.missingSlots();
          case FORMER -> 0;
        };
    return segment.layout().columns(segment.number(), slots);
  }

  public long offsetBytes(Segment segment, int row) {
    return geometry().memberPage(segment.number(), row) * Page.BYTES;
  }

  /** Reads cells of a column, and says whether that worked. */
  CompletableFuture<Boolean> read(Segment segment, int column, int row, MemorySegment target) {
    Member member = member(segment, column);
    if (reach == Reach.VERTICAL) {
      return new VerticalColumn(this, segment, member).read(row, target);
    }
    return member
        .read(offsetBytes(segment, row), target)
        .thenApply(
            failure -> {
              if (failure.isPresent()) {
                if (roster.isActive(member)) {
                  roster.noteFailedRead();
                }
                countReadErrors(member, 1, "read failed: " + failure.get().getMessage());
                suspect(segment, row, Math.toIntExact(target.byteSize() / Page.BYTES));
              }
              return failure.isEmpty();
            });
  }

  /** Nothing is expected of a member that is out of service. */
  public void countReadErrors(Member member, int count, String cause) {
    if (roster.isActive(member)) {
      member.countReadErrors(count, cause, roster.events());
    }
  }

  /** Gives a drive cells of its column that it should have had, or has wrong. */
  public CompletableFuture<Optional<IOException>> repair(
      Member member, Segment segment, int row, MemorySegment source) {
    return roster.writes().write(Cause.REPAIR, member, offsetBytes(segment, row), source);
  }

  public void unpin(Segment segment) {
    if (segment.unpin()) {
      loop.wake();
    }
  }
}
