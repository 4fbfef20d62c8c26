package org.wearaid.array.wear;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.format.Page;
import org.wearaid.array.member.Member;
import org.wearaid.array.member.Roster;
import org.wearaid.array.member.WriteCounter.Cause;
import org.wearaid.array.wear.Scratch.Place;
import org.wearaid.model.wear.DummyPattern;

/**
 * Gives members the dummy writes that they are owed, one batch each at a time. Owned by the loop's
 * lock.
 *
 * <p>Nothing reads these bytes, so a failure is not held against the member: it has missed nothing,
 * and if it is dead the next real write will tell.
 */
final class DummyWriter {
  private static final int NOISE_PAGES = 256;

  private final Loop loop;
  private final Roster roster;
  private final Accounts accounts;
  private final Scratch scratch;
  private final RandomGenerator seeds;
  private @Nullable Noise noise;
  private int batchesInFlight;

  /** Bytes that a drive cannot compress. They never change, so a hung drive may keep them. */
  private record Noise(MemorySegment pages, SplittableRandom random) {
    static Noise draw(long seed) {
      SplittableRandom random = new SplittableRandom(seed);
      byte[] bytes = new byte[NOISE_PAGES * Page.BYTES];
      random.nextBytes(bytes);
      MemorySegment pages = Arena.ofAuto().allocate(bytes.length, Page.BYTES);
      return new Noise(pages.copyFrom(MemorySegment.ofArray(bytes)), random);
    }

    MemorySegment some(int pageCount) {
      long first = random.nextInt(NOISE_PAGES - pageCount + 1);
      return pages.asSlice(first * Page.BYTES, (long) pageCount * Page.BYTES);
    }
  }

  DummyWriter(Loop loop, Roster roster, Accounts accounts, Scratch scratch, RandomGenerator seeds) {
    this.loop = loop;
    this.roster = roster;
    this.accounts = accounts;
    this.scratch = scratch;
    this.seeds = seeds;
  }

  boolean isIdle() {
    return batchesInFlight == 0;
  }

  /** Returns how many batches it started. A member that is slow already is spared. */
  int step(DummyPattern pattern) {
    int work = 0;
    for (Member member : roster.members()) {
      boolean isSpared = ((roster.lostSlots() | roster.avoidedSlots()) >>> member.slot() & 1) != 0;
      if (!isSpared && accounts.of(member).dummyPagesDue() > 0) {
        start(member, accounts.of(member), pattern);
        work++;
      }
    }
    return work;
  }

  private void start(Member member, Account account, DummyPattern pattern) {
    if (noise == null) {
      noise = Noise.draw(seeds.nextLong());
    }
    List<Place> places = scratch.batch(pattern, account.dummyPagesDue(), noise.random());
    List<MemorySegment> sources = new ArrayList<>();
    for (Place place : places) {
      sources.add(noise.some(place.pageCount()));
    }
    account.dummyWritesStarted(sources.stream().mapToLong(MemorySegment::byteSize).sum());
    batchesInFlight++;
    Consumer<List<Long>> ended =
        written -> {
          batchesInFlight--;
          account.dummyWritesEnded(written.stream().mapToLong(Long::longValue).sum());
        };
    loop.defer(() -> Futures.onLoop(loop, write(member, places, sources), ended));
  }

  /** Gives the bytes that each write got through. */
  private CompletableFuture<List<Long>> write(
      Member member, List<Place> places, List<MemorySegment> sources) {
    List<CompletableFuture<Long>> writes = new ArrayList<>();
    for (int i = 0; i < places.size(); i++) {
      MemorySegment source = sources.get(i);
      writes.add(
          roster
              .writes()
              .write(Cause.DUMMY, member, places.get(i).offsetBytes(), source)
              .thenApply(failure -> failure.isEmpty() ? source.byteSize() : 0));
    }
    return Futures.all(writes);
  }
}
