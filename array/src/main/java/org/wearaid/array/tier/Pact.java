package org.wearaid.array.tier;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.CacheLink;
import org.wearaid.block.Completion;

/**
 * Keeps the main tier's labels true to what it needs of the cache. Owned by the serial.
 *
 * <p>They say that the cache is relied on before it takes a dirty page, and until all are durably
 * written back. While they do, a flush is acknowledged only once the cache has it too, and the
 * labels rule out any cache drive that has missed it.
 *
 * <p>When a member leaves, the two get a new token, so that the cache is never served with that
 * member's older pages.
 */
final class Pact {
  /** {@code rosterChanges} is beyond reach if the cache could not be flushed. */
  private record Waiter(long rosterChanges, Completion done) {}

  private final Layer main;
  private final Layer cache;
  private final Shelf shelf;
  private final Serial serial;
  private final Runnable onChange;

  private final List<Waiter> waiters = new ArrayList<>();
  private CacheLink link;
  private volatile boolean reliedOn;
  private boolean inForce;
  private boolean writing;
  private boolean resting;
  private long recordedChanges = -1;

  /** The main tier's roster changes as last seen, and as of the token. */
  private long memberChanges;

  private long memberChangesOfToken;

  /** Whether the cache has the token, and the main tier may not. */
  private boolean isTokenOnItsWay;

  Pact(Layer main, Layer cache, Shelf shelf, Serial serial, CacheLink link, Runnable onChange) {
    this.main = main;
    this.cache = cache;
    this.shelf = shelf;
    this.serial = serial;
    this.onChange = onChange;
    this.link = link;
    this.reliedOn = link.reliedOn();
    this.inForce = link.reliedOn();
    this.memberChanges = main.settled().rosterChanges();
    this.memberChangesOfToken = memberChanges;
  }

  /** Whether any label says so, or is about to. Any thread may ask. */
  boolean isReliedOn() {
    return reliedOn;
  }

  /** Whether all labels say so. */
  boolean isInForce() {
    return inForce;
  }

  boolean isIdle() {
    return !writing;
  }

  /** What failed is tried again only after this. */
  void wake() {
    resting = false;
  }

  void lookAtMembers() {
    memberChanges = main.settled().rosterChanges();
  }

  /** Starts to write whatever the labels lack. */
  void tend(boolean needsCache) {
    if (writing || resting) {
      return;
    }
    if (needsCache && !inForce) {
      writing = true;
      reliedOn = true;
      // Entries that still say dirty must be gone for good before they count again.
      shelf.flush(failure -> record(failure == null));
    } else if (needsCache ? cache.settled().rosterChanges() > recordedChanges : reliedOn) {
      writing = true;
      inForce = needsCache;
      record(needsCache);
    } else if (isTokenOnItsWay && shelf.isWorking()) {
      writing = true;
      record(needsCache);
    } else if (memberChanges > memberChangesOfToken && shelf.isWorking()) {
      writing = true;
      renewToken();
    }
  }

  private void renewToken() {
    long changes = memberChanges;
    long token = link.token() + 1;
    Completion stored =
        failure -> {
          writing = false;
          resting = failure != null;
          if (failure == null) {
            link = link.withToken(token);
            memberChangesOfToken = changes;
            isTokenOnItsWay = true;
          }
          onChange.run();
        };
    giveCache(token, link.token(), serial.then(stored));
  }

  private void giveCache(long token, long previousToken, Completion done) {
    CacheLink its = CacheLink.toArray(main.spec().id(), token, previousToken);
    cache.relabel(stored -> stored.withLink(its), done);
  }

  private void record(boolean relies) {
    Layer.Settled settled = cache.settled();
    Completion recorded =
        failure -> {
          writing = false;
          if (failure != null) {
            resting = true;
            failWaiters(failure);
          } else {
            reliedOn = relies;
            inForce = relies;
            recordedChanges = settled.rosterChanges();
            if (isTokenOnItsWay) {
              isTokenOnItsWay = false;
              giveCache(link.token(), link.token(), _ -> {});
            }
            release();
          }
          onChange.run();
        };
    main.relabel(
        stored -> stored.withLink(link.relying(relies, settled.generation())),
        serial.then(recorded));
  }

  /** The cache's share of a client's flush. If the cache fails, that waits until it is drained. */
  void flush(Completion done) {
    if (!reliedOn) {
      done.complete(null);
      return;
    }
    shelf.flush(
        failure -> {
          long changes = failure == null ? cache.settled().rosterChanges() : Long.MAX_VALUE;
          waiters.add(new Waiter(changes, done));
          release();
          onChange.run();
        });
  }

  private void release() {
    answer(waiter -> !reliedOn || waiter.rosterChanges() <= recordedChanges, null);
  }

  void failWaiters(IOException failure) {
    answer(_ -> true, failure);
  }

  private void answer(Predicate<Waiter> isDue, @Nullable IOException failure) {
    List<Waiter> due = waiters.stream().filter(isDue).toList();
    waiters.removeIf(isDue);
    due.forEach(waiter -> waiter.done().complete(failure));
  }
}
