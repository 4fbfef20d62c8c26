package org.wearaid.array;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import org.wearaid.array.member.LabelKeeper;
import org.wearaid.array.member.Member;
import org.wearaid.array.member.Roster;
import org.wearaid.array.repair.Rebuild;
import org.wearaid.array.repair.Rebuilder;
import org.wearaid.block.Clock;

/** Carries out an operator's orders, on the caller's thread. */
record Orders(OpenArray array, Engine engine) {
  /** Work that may refuse. */
  interface Step<T> {
    T run() throws IOException;
  }

  /**
   * Has the loop run a step under the lock once the array is ready for it. Only the loop's thread
   * may change who gets a commit, since it hands commits out without the lock.
   */
  <T> T when(BooleanSupplier ready, Step<T> step) throws IOException {
    return run(() -> array.log().problem() == null && ready.getAsBoolean(), step);
  }

  private <T> T run(BooleanSupplier ready, Step<T> step) throws IOException {
    CompletableFuture<T> result = new CompletableFuture<>();
    engine.await(
        () -> {
          if (!ready.getAsBoolean()) {
            return false;
          }
          try {
            result.complete(step.run());
          } catch (IOException | IllegalArgumentException e) {
            result.completeExceptionally(e);
          }
          return true;
        });
    if (result.isCompletedExceptionally()) {
      if (result.exceptionNow() instanceof IOException refusal) {
        throw refusal;
      }
      throw (IllegalArgumentException) result.exceptionNow();
    }
    return result.join();
  }

  <T> T now(Step<T> step) throws IOException {
    return when(() -> true, step);
  }

  /** For a step that gives a ticket for the labels. */
  private void durably(Step<Long> step) throws IOException {
    long ticket = now(step);
    engine.await(() -> array.labels().isDone(ticket));
  }

  /** The same for a step that drops a member, which may be the one that has no space. */
  private void despiteLackOfSpace(Step<Long> step) throws IOException {
    long ticket = run(() -> array.roster().failure() == null, step);
    Clock clock = array.environment().clock();
    long retriedNanos = clock.nanoTime() + 5 * LabelKeeper.RETRY_NANOS;
    var settled =
        array.loop().when(() -> array.log().problem() == null || clock.nanoTime() > retriedNanos);
    array.environment().driver().await(settled);
    engine.await(() -> array.labels().isDone(ticket));
  }

  Rebuilder rebuilder() {
    return engine.repairs().rebuilder();
  }

  Intake intake() {
    return new Intake(this);
  }

  void configure(UnaryOperator<Settings> change) throws IOException {
    LabelKeeper labels = array.labels();
    durably(
        () -> {
          Settings changed = change.apply(new Settings(labels.extensions()));
          array.watchdog().tune(changed.tuning);
          return labels.record(changed.storedIn(labels.extensions()));
        });
  }

  void scrub() throws IOException {
    durably(() -> engine.repairs().scrubber().start("by order"));
  }

  void cancelScrub() throws IOException {
    durably(() -> engine.repairs().scrubber().cancel());
  }

  void requireSlot(int slot) throws IOException {
    int count = array.roster().members().size();
    if (slot < 0 || slot >= count) {
      throw new IOException(
          "there is no slot %d; give one from 0 to %d".formatted(slot, count - 1));
    }
  }

  void fail(int slot) throws IOException {
    requireSlot(slot);
    Roster roster = array.roster();
    despiteLackOfSpace(
        () -> {
          Member member = roster.member(slot);
          if (roster.isActive(member) && !roster.dropIfSpare(member, "by order")) {
            throw new IOException(
                "the array cannot do without %s; `wearaid replace %s NEW` copies it while it serves"
                    .formatted(member, array.slotName(slot)));
          }
          array.rebuilds().stream().filter(r -> r.member() == member).forEach(rebuilder()::dismiss);
          roster.bar(slot, true);
          if (member.path() != null) {
            array.watchdog().abandonIfLate(member.device());
          }
          return array.labels().request();
        });
  }

  void drop(String path, String why) throws IOException {
    despiteLackOfSpace(
        () -> {
          for (Member member : array.roster().active()) {
            if (path.equals(member.path()) && !array.roster().dropIfSpare(member, why)) {
              throw new IOException("the array cannot do without " + member + ", though " + why);
            }
          }
          return array.labels().request();
        });
  }

  void release(String path) throws IOException {
    Member member = when(() -> !isJoining(path), () -> dismiss(path));
    engine.await(() -> rebuilder().drives().noneMatch(other -> other == member));
    // A request that is still with the drive could land after those of its next use.
    var _ =
        when(
            () -> member.device().isHung() || member.device().isIdle(),
            () -> {
              if (member.device().isHung()) {
                throw new IOException(
                    path + " still does not answer; reset it, or use another drive");
              }
              if (array.roster().isSeated(member)) {
                array.roster().vacate(member.slot());
              }
              return true;
            });
  }

  private boolean isJoining(String path) {
    return array.rebuilds().stream()
        .anyMatch(r -> path.equals(r.member().path()) && rebuilder().isJoining(r));
  }

  private Member dismiss(String path) throws IOException {
    Member member =
        array
            .drives()
            .filter(drive -> path.equals(drive.path()))
            .findFirst()
            .orElseThrow(() -> new IOException(path + " is not a drive of this array"));
    if (array.roster().isActive(member)) {
      throw new IOException(member + " is in service; fail or replace it first");
    }
    for (Rebuild rebuild : array.rebuilds()) {
      if (rebuild.member() == member) {
        array.roster().events().news(member + " is released by order");
        rebuilder().dismiss(rebuild);
      }
    }
    return member;
  }
}
