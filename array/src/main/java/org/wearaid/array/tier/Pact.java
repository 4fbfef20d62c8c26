package org.wearaid.array.tier;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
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
 * member's older pages. No flush of the main tier counts until the cache has forgotten the old one.
 */
final class Pact {
  /** {@code rosterChanges} is beyond reach if the cache could not be flushed. */
  private record Waiter(long rosterChanges, Completion done) {}

  /** How far a new token has come. Until it has arrived, the cache accepts the old one too. */
  private enum Token {
    ARRIVED,
    IN_THE_CACHE,
    IN_BOTH
  }

  private final Layer main;
  private final Layer cache;
  private final Shelf shelf;
  private final Serial serial;
  private final Runnable onChange;

  /** For the main tier's labels to rule out drives of the cache. */
  private final List<Waiter> waiters = new ArrayList<>();

  /** For the cache's labels to rule out members. */
  private final List<Waiter> tokenWaiters = new ArrayList<>();

  private CacheLink link;
  private volatile boolean reliedOn;
  private boolean inForce;
  private boolean writing;
  private boolean resting;
  private long recordedChanges = -1;

  /** The main tier's roster changes as last seen. */
  private long memberChanges;

  /** Those from before the latest token. The opening's is taken to be older than all. */
  private long memberChangesOfToken;

  /** Those from before the latest token that has arrived. */
  private long memberChangesRuledOut;

  private Token token = Token.ARRIVED;

  Pact(Layer main, Layer cache, Shelf shelf, Serial serial, CacheLink link, Runnable onChange) {
    this.main = main;
    this.cache = cache;
    this.shelf = shelf;
    this.serial = serial;
    this.onChange = onChange;
    this.link = link;
    this.reliedOn = link.reliedOn();
    this.inForce = link.reliedOn();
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
    if (!tokenWaiters.isEmpty()) {
      answer(tokenWaiters, waiter -> isRuledOut(waiter.rosterChanges()), null);
    }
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
    } else if (token == Token.IN_THE_CACHE && shelf.isWorking()) {
      writing = true;
      record(needsCache);
    } else if (token == Token.IN_BOTH && shelf.isWorking()) {
      writing = true;
      forgetOldToken();
    } else if (memberChanges > memberChangesOfToken && shelf.isWorking()) {
      writing = true;
      renewToken();
    }
  }

  private void renewToken() {
    long changes = memberChanges;
    long next = link.token() + 1;
    giveCache(
        next,
        () -> {
          link = link.withToken(next);
          memberChangesOfToken = changes;
          token = Token.IN_THE_CACHE;
        });
  }

  private void forgetOldToken() {
    giveCache(
        link.token(),
        () -> {
          memberChangesRuledOut = memberChangesOfToken;
          token = Token.ARRIVED;
        });
  }

  /** Has the cache accept this token and that of the link, or else gives it up. */
  private void giveCache(long next, Runnable onStored) {
    long previous = link.token();
    Completion stored =
        failure -> {
          writing = false;
          if (failure == null) {
            onStored.run();
          } else {
            shelf.giveUp(failure);
          }
          onChange.run();
        };
    cache.relink(its -> its.withTokens(next, previous), serial.then(stored));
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
            token = token == Token.IN_THE_CACHE ? Token.IN_BOTH : token;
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

  /** Flushes the main tier, and completes once no member that missed that goes with the cache. */
  void flushMain(Completion done) {
    main.flusher().accept(serial.then(afterToken(done)));
  }

  /** Passes a success on only when the members that have left by then are ruled out. */
  Completion afterToken(Completion done) {
    return failure -> {
      lookAtMembers();
      if (failure != null || isRuledOut(memberChanges)) {
        done.complete(failure);
      } else {
        tokenWaiters.add(new Waiter(memberChanges, done));
        onChange.run();
      }
    };
  }

  /** A cache that is no longer changed takes no token, and drops no page on a flush's account. */
  private boolean isRuledOut(long changes) {
    return changes <= memberChangesRuledOut || !shelf.isWorking();
  }

  private void release() {
    answer(waiters, waiter -> !reliedOn || waiter.rosterChanges() <= recordedChanges, null);
  }

  void failWaiters(IOException failure) {
    answer(waiters, _ -> true, failure);
    answer(tokenWaiters, _ -> true, failure);
  }

  /** Each in a task of its own, since a waiter may tend the tier again. */
  private void answer(List<Waiter> among, Predicate<Waiter> isDue, @Nullable IOException failure) {
    for (Iterator<Waiter> all = among.iterator(); all.hasNext(); ) {
      Waiter waiter = all.next();
      if (isDue.test(waiter)) {
        all.remove();
        serial.then(waiter.done()).complete(failure);
      }
    }
  }
}
