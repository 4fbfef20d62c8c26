package org.wearaid.array.log;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Agent;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.format.CommitOutline;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.format.CommitShape;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Page;
import org.wearaid.array.format.StreamKind;
import org.wearaid.array.map.Segment;
import org.wearaid.array.member.LabelKeeper;
import org.wearaid.array.member.Member;
import org.wearaid.array.member.WriteCounter;
import org.wearaid.array.member.WriteCounter.Cause;
import org.wearaid.array.stripe.Stripes;
import org.wearaid.block.Clock;
import org.wearaid.block.NoSpaceException;

/**
 * Adds parity to closed commits and writes them, one write for each member. A commit stays in
 * memory, and serves reads from there, until every active member has it. Owned by the loop's lock.
 */
public final class CommitWriter implements Agent {

  /** A commit that every member was given, and that is no longer in memory. */
  record Unflushed(long ticket, Segment segment, CommitOutline outline) {}

  private final Stripes stripes;
  private final Clock clock;
  private final List<Commit> unwritten = new ArrayList<>();
  private final List<Commit> toRetry = new ArrayList<>();
  private final Queue<Unflushed> unflushed = new ArrayDeque<>();
  private final List<Long> ticketsShortOfSpace = new ArrayList<>();
  private @Nullable IOException noSpace;
  private long lastRetryNanos;
  private long lastTicket;

  public CommitWriter(Stripes stripes, Clock clock) {
    this.stripes = stripes;
    this.clock = clock;
  }

  /** Takes over a buffer that holds the commit's pages one after another, from its second page. */
  void submit(Segment segment, CommitRecord record, CommitShape shape, MemorySegment buffer) {
    for (int page = shape.pageCount() - 1; page >= 0 && shape.position(page) != page + 1; page--) {
      Page.at(buffer, shape.position(page)).copyFrom(Page.at(buffer, page + 1L));
    }
    Commit commit = new Commit(++lastTicket, segment, record, shape, buffer);
    unwritten.add(commit);
    stripes
        .loop()
        .defer(
            () -> {
              encode(commit);
              write(commit);
            });
  }

  /** A ticket for the commits that have been closed so far. */
  public long lastTicket() {
    return lastTicket;
  }

  public boolean hasWritten(long ticket) {
    return unwritten.isEmpty() || unwritten.getFirst().ticket() > ticket;
  }

  /** Whether no write is on its way. */
  boolean isQuiet() {
    return unwritten.size() == toRetry.size();
  }

  List<Unflushed> unflushed() {
    return List.copyOf(unflushed);
  }

  /** Notes that the commits up to a ticket are durable. */
  void flushed(long ticket) {
    unflushed.removeIf(commit -> commit.ticket() <= ticket);
  }

  int unwrittenCount(StreamKind stream) {
    int count = 0;
    for (Commit commit : unwritten) {
      count += commit.record().stream() == stream ? 1 : 0;
    }
    return count;
  }

  /** The lack of space that holds up a commit, or null. */
  @Nullable IOException noSpace() {
    return noSpace;
  }

  /** The page at a mapped entry, if the members do not have it yet. */
  @Nullable MemorySegment unwrittenPage(Segment segment, long entry) {
    for (int i = 0; i < unwritten.size(); i++) {
      Commit commit = unwritten.get(i);
      if (commit.segment() == segment) {
        int row = stripes.geometry().rowOf(entry) - commit.row();
        if (row >= 0 && row < commit.shape().rows()) {
          int column = segment.layout().column(segment.number(), MapEntry.slot(entry));
          return commit.cells(column, row, 1);
        }
      }
    }
    return null;
  }

  @Override
  public int step() {
    if (toRetry.isEmpty()
        || stripes.roster().outage().holdsWrites()
        || clock.nanoTime() - lastRetryNanos < LabelKeeper.RETRY_NANOS) {
      return 0;
    }
    lastRetryNanos = clock.nanoTime();
    toRetry.forEach(commit -> stripes.loop().defer(() -> write(commit)));
    toRetry.clear();
    return 1;
  }

  private void encode(Commit commit) {
    CommitShape shape = commit.shape();
    int dataCells = shape.rows() * shape.code().dataColumns();
    MemorySegment block = Page.span(commit.buffer(), 0, shape.cellCount());
    commit.record().encode(Page.at(block, 0), stripes.spec().id());
    Page.span(block, shape.storedPositions(), dataCells - shape.storedPositions()).fill((byte) 0);
    shape.code().encode(block, shape.rows(), Page.BYTES);
  }

  private void write(Commit commit) {
    List<Member> members = new ArrayList<>();
    List<CompletableFuture<Optional<IOException>>> writes = new ArrayList<>();
    Segment segment = commit.segment();
    for (Member member : stripes.roster().writable()) {
      int column = segment.layout().column(segment.number(), member.slot());
      int rows = commit.shape().storedRows(column);
      if (rows > 0) {
        members.add(member);
        long offsetBytes = stripes.offsetBytes(segment, commit.row());
        writes.add(member.write(offsetBytes, commit.cells(column, 0, rows)));
      }
    }
    Futures.onLoop(
        stripes.loop(), Futures.all(writes), failures -> written(commit, members, failures));
  }

  private void written(Commit commit, List<Member> members, List<Optional<IOException>> failures) {
    Map<Member, IOException> failed = new HashMap<>();
    for (int i = 0; i < members.size(); i++) {
      IOException failure = failures.get(i).orElse(null);
      if (failure == null) {
        count(commit, members.get(i));
      } else if (failure instanceof NoSpaceException && stripes.roster().isActive(members.get(i))) {
        shortOfSpace(commit, members.get(i), failure);
      } else {
        failed.put(members.get(i), failure);
      }
    }
    stripes.roster().writesFailed(failed);
    boolean missing = false;
    for (int i = 0; i < members.size(); i++) {
      missing |= failures.get(i).isPresent() && stripes.roster().isActive(members.get(i));
    }
    if (!missing) {
      unflushed.add(new Unflushed(commit.ticket(), commit.segment(), commit.record().outline()));
      unwritten.removeIf(other -> other.ticket() == commit.ticket());
      stripes.buffers().give(commit.buffer());
      if (ticketsShortOfSpace.remove((Long) commit.ticket()) && ticketsShortOfSpace.isEmpty()) {
        stripes.roster().events().news("there is space again, and writes go on");
        noSpace = null;
      }
    } else if (stripes.roster().failure() == null) {
      toRetry.add(commit);
    }
  }

  private void count(Commit commit, Member member) {
    int column = commit.segment().layout().column(commit.segment().number(), member.slot());
    long recordCells = column == 0 ? 1 : 0;
    long parityCells = commit.shape().parityRows(column);
    long pageCells = commit.shape().storedRows(column) - recordCells - parityCells;
    WriteCounter writes = stripes.roster().writes();
    writes.add(Cause.METADATA, recordCells * Page.BYTES);
    writes.add(Cause.PARITY, parityCells * Page.BYTES);
    writes.add(causeOfPages(commit.record()), pageCells * Page.BYTES);
  }

  private static Cause causeOfPages(CommitRecord record) {
    return switch (record.isSummary() ? StreamKind.METADATA : record.stream()) {
      case USER -> Cause.USER;
      case CLEANER -> Cause.CLEANING;
      case METADATA -> Cause.METADATA;
    };
  }

  private void shortOfSpace(Commit commit, Member member, IOException cause) {
    if (noSpace == null) {
      noSpace =
          new NoSpaceException(
              "no space under %s; writes fail until some is freed (%s)"
                  .formatted(member, cause.getMessage()));
      lastRetryNanos = clock.nanoTime();
      stripes.roster().events().trouble(String.valueOf(noSpace.getMessage()));
    }
    if (!ticketsShortOfSpace.contains(commit.ticket())) {
      ticketsShortOfSpace.add(commit.ticket());
    }
  }
}
