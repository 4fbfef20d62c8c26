package org.wearaid.array.repair;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiPredicate;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Buffers;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.agent.Script;
import org.wearaid.array.format.CommitOutline;
import org.wearaid.array.format.Holding;
import org.wearaid.array.format.Page;
import org.wearaid.array.format.Standby;
import org.wearaid.array.map.Segment;
import org.wearaid.array.member.LabelAudit;
import org.wearaid.array.member.LabelCopies;
import org.wearaid.array.member.LabelKeeper;
import org.wearaid.array.member.Member;
import org.wearaid.array.member.Outage;
import org.wearaid.array.member.Roster;
import org.wearaid.block.NoSpaceException;

/**
 * Takes one drive from its first label to its seat, or keeps it as a spare. Owned by the loop's
 * lock.
 *
 * <p>The drive is made incoming, so that it gets every new commit, and a pass gives it the older
 * ones. Its own label says what it holds, and only ever after a flush. That flush also makes
 * durable whatever made the pass skip a page as dead.
 */
public final class Rebuild {
  private static final long DISCARD_BYTES = 256 << 20;
  private static final long PAUSE_NANOS = 2_000_000_000L;

  /** Where it stands. */
  enum Phase {
    /** Getting its first label. */
    ENROLLING,
    /** Labelled: a spare, or a drive that waits for its turn. */
    WAITING,
    COPYING,
    /** On its way into the seat, which cannot be called off. */
    JOINING,
    ENDED
  }

  private final Workshop shop;
  private final LabelKeeper labels;
  private final Throttle throttle;
  private final Roster roster;
  private final Member member;
  private final @Nullable UUID replaces;
  private final boolean returning;
  private final Script script;
  private Holding holding;
  private Phase phase = Phase.ENROLLING;
  private @Nullable Pass pass;
  private Pass.Progress lastProgress = Pass.Progress.NONE;
  private @Nullable IOException failure;
  private @Nullable Member replaced;
  private long restedNanos;

  /** Why it was interrupted and will go on later, or null. */
  private @Nullable String setback;

  private boolean pausing;
  private boolean labelsWereWrong;

  /**
   * Labels the drive.
   *
   * @param foreign whether it may bear labels of another life, which are erased first
   */
  Rebuild(
      Workshop shop,
      LabelKeeper labels,
      Throttle throttle,
      Member member,
      Standby standby,
      boolean foreign) {
    this.shop = shop;
    this.labels = labels;
    this.throttle = throttle;
    this.roster = shop.roster();
    this.member = member;
    this.replaces = standby.replaces();
    this.returning = member.seat().memberId().equals(replaces);
    this.holding = standby.holding();
    this.script = new Script(shop.loop());
    this.restedNanos = shop.clock().nanoTime();
    member.device().clearFlushFailure();
    if (foreign) {
      attempt(() -> shop.eraseLabels(member), this::enrol);
    } else {
      enrol();
    }
  }

  public Member member() {
    return member;
  }

  public boolean isSpare() {
    return replaces == null;
  }

  public boolean isReturning() {
    return returning;
  }

  Phase phase() {
    return phase;
  }

  /** Whether the drive's label would bring it back after a crash, or it has ended. */
  public boolean isEnrolled() {
    return phase != Phase.ENROLLING;
  }

  /** What ended it, or null. */
  public @Nullable IOException failure() {
    return failure;
  }

  /** The member whose seat it is taking or has taken, if that is another one. */
  @Nullable Member replaced() {
    return replaced;
  }

  /** Whether the seat that it is for still has the same member. */
  boolean isWanted() {
    return isSpare()
        || phase == Phase.JOINING
        || roster.member(member.slot()).seat().memberId().equals(replaces);
  }

  /** Whether nothing of it is in flight. */
  boolean isIdle() {
    return script.isIdle() && (pass == null || pass.isIdle());
  }

  boolean isReady() {
    return phase == Phase.WAITING
        && isIdle()
        && (setback == null
            || (shop.clock().nanoTime() - restedNanos >= PAUSE_NANOS
                && roster.outage().cause() == null));
  }

  public Pass.Progress progress() {
    return pass == null || phase == Phase.WAITING
        ? new Pass.Progress(lastProgress.donePages(), lastProgress.totalPages(), -1)
        : pass.progress();
  }

  /** Why it is not going on at the moment, or null. */
  public @Nullable String pause() {
    if (shop.log().problem() != null) {
      return "the array takes no writes";
    }
    if (setback != null) {
      return setback;
    }
    if (phase == Phase.COPYING && pass != null && pass.isWaiting()) {
      return "pages that cannot be read are tried again, for up to an hour if the members answer";
    }
    return phase == Phase.WAITING ? "another drive for the slot goes first" : null;
  }

  int step() {
    Pass current = pass;
    int work = script.step();
    boolean halted = phase != Phase.COPYING || pausing;
    if (current != null && (halted || script.isIdle())) {
      if (!halted && current.isFinished()) {
        join();
      } else if (!halted && current.endsLeg()) {
        save(current, () -> {});
      } else {
        work += current.step();
      }
    }
    if (pausing && isIdle()) {
      pausing = false;
      if (phase == Phase.COPYING && current != null && roster.failure() == null) {
        save(current, this::rest);
      } else if (phase == Phase.COPYING) {
        rest();
      }
      work++;
    }
    return work;
  }

  private void enrol() {
    // One label for each pair of copies.
    label(() -> label(() -> phase = Phase.WAITING));
  }

  /**
   * The round makes the drive's label the newest that it has, and one that every member has too.
   */
  private void label(Runnable then) {
    script.when(
        shop.remedies().probe(),
        () -> expect(labels.labelStandby(member, new Standby(replaces, holding)), then));
  }

  /** For a spare: reads its labels back now and then, and mends them. */
  void audit() {
    if (isReady() && shop.clock().nanoTime() - restedNanos >= LabelAudit.INTERVAL_NANOS) {
      restedNanos = shop.clock().nanoTime();
      UUID id = member.seat().memberId();
      Buffers buffers = shop.environment().buffers();
      script.after(
          // While the members do not answer either, the fault is not the spare's.
          () ->
              LabelAudit.intactCopies(member, id, buffers)
                  .thenCompose(
                      intact ->
                          intact > 0
                              ? completedFuture(intact)
                              : LabelCopies.enoughAnswer(roster, buffers)
                                  .thenApply(enough -> enough ? 0 : LabelCopies.COPIES)),
          intact -> {
            boolean again = labelsWereWrong;
            labelsWereWrong = intact < LabelCopies.COPIES;
            if (labelsWereWrong && again) {
              abort(new IOException("it does not keep its labels"));
            } else if (labelsWereWrong) {
              shop.events().trouble(member + ": a label is damaged");
              attempt(() -> shop.eraseLabels(member), this::enrol);
            }
          });
    }
  }

  /** Once it {@link #isReady}. */
  void start() {
    phase = Phase.COPYING;
    setback = null;
    pass = null;
    member.device().clearFlushFailure();
    boolean blank = !returning && holding.equals(Holding.NOTHING);
    discardFrom(blank ? logBytes(0) : Long.MAX_VALUE);
  }

  private long logBytes(int segment) {
    return shop.geometry().memberPage(segment, 0) * Page.BYTES;
  }

  /** What a used drive still holds would cost it flash writes for the rest of its life. */
  private void discardFrom(long offsetBytes) {
    long endBytes = logBytes(shop.geometry().segmentCount());
    long lengthBytes = Math.min(DISCARD_BYTES, endBytes - offsetBytes);
    if (lengthBytes > 0) {
      script.after(
          () -> Futures.of(done -> member.device().discard(offsetBytes, lengthBytes, done)),
          failed -> discardFrom(failed.isEmpty() ? offsetBytes + lengthBytes : endBytes));
    } else if (member.device().isHung()) {
      missed(new IOException("the drive does not answer"));
    } else {
      roster.attach(member, this::missed);
      script.when(shop.remedies().flush(), this::plan);
    }
  }

  /** Every commit that was closed before the drive became incoming has been written by now. */
  private void plan() {
    long lastMissed = shop.log().sequencer().lastSequence();
    Holding held = holding;
    List<Segment> left = new ArrayList<>();
    long earlierPages = 0;
    for (Segment segment : shop.log().table().inUse().toList()) {
      if (segment.isMetadata() || !held.covers(segment.number(), false, segment.lastSequence())) {
        left.add(segment);
      } else if (segment.lastSequence() > held.sequence()) {
        earlierPages += segment.livePages();
      }
    }
    BiPredicate<Segment, CommitOutline> missing =
        (segment, commit) ->
            commit.sequence() <= lastMissed
                && !held.covers(segment.number(), segment.isMetadata(), commit.sequence());
    var purpose = new Mending.Purpose(true, true, member, returning, List.of());
    pass = new Pass(shop, throttle, left, earlierPages, missing, purpose, new Tally());
  }

  private void save(Pass current, Runnable then) {
    int segment = current.isFinished() ? shop.geometry().segmentCount() : current.nextSegment();
    script.when(
        shop.remedies().flush(),
        () -> {
          holding = holding.advancedTo(segment, roster.durableSequence());
          label(then);
        });
  }

  private void join() {
    phase = Phase.JOINING;
    script.when(
        shop.remedies().flush(),
        () ->
            script.when(
                shop.remedies().probe(), () -> script.when(labels::isBetweenRounds, this::admit)));
  }

  private void admit() {
    replaced = returning ? null : roster.member(member.slot());
    expect(
        labels.admit(member, new Standby(replaces, holding)),
        () ->
            script.when(
                () -> labels.isRosterDurable() || roster.failure() != null,
                () -> {
                  failure = roster.failure();
                  phase = Phase.ENDED;
                }));
  }

  /** Saves its position, if it has one, and waits for its turn again. */
  void giveWay() {
    if (phase == Phase.COPYING && !pausing && (pass == null || !pass.isCancelled())) {
      pausing = true;
      if (pass == null) {
        script.cancel();
      } else {
        pass.cancel();
      }
    }
  }

  private void rest() {
    lastProgress = progress();
    roster.detach(member);
    phase = Phase.WAITING;
    restedNanos = shop.clock().nanoTime();
  }

  /** Ends it where it stands. Go on stepping until it is idle. */
  void abort(@Nullable IOException cause) {
    halt();
    failure = cause;
    phase = Phase.ENDED;
  }

  private void halt() {
    script.cancel();
    pausing = false;
    if (pass != null) {
      pass.cancel();
    }
    rest();
  }

  /** What the drive held by its last label is still true, so it can go on from there. */
  private void missed(IOException cause) {
    if (!isEnrolled() || isSpare()) {
      abort(cause);
      return;
    }
    halt();
    if (cause instanceof NoSpaceException) {
      setback = "no space under " + member.path();
    } else if (cause instanceof UnansweredException) {
      setback = member.path() + " does not answer reads";
    } else {
      abortUnlessMembersFailToo(cause);
    }
  }

  private void abortUnlessMembersFailToo(IOException cause) {
    Outage outage = roster.outage();
    long failures = outage.cause() == null ? outage.failureCount() : -1;
    BooleanSupplier probed = shop.remedies().probe();
    setback = "a write to " + member.path() + " failed";
    script.when(
        () -> probed.getAsBoolean() || shop.log().problem() != null,
        () -> {
          if (failures == outage.failureCount()) {
            abort(cause);
          }
        });
  }

  private void attempt(Supplier<CompletableFuture<Optional<IOException>>> request, Runnable then) {
    script.after(request, failed -> failed.ifPresentOrElse(this::missed, then));
  }

  private void expect(CompletableFuture<Optional<IOException>> started, Runnable then) {
    attempt(() -> started, then);
  }
}
