package org.wearaid.array;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Driver;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.clean.Move;
import org.wearaid.array.format.CacheLink;
import org.wearaid.array.format.Page;
import org.wearaid.array.map.Segment;
import org.wearaid.array.member.LabelAudit;
import org.wearaid.array.member.LabelCopies;
import org.wearaid.array.member.Member;
import org.wearaid.array.repair.Pass;
import org.wearaid.array.repair.Remedies;
import org.wearaid.array.repair.Tally;
import org.wearaid.array.repair.Workshop;
import org.wearaid.array.stripe.ReadVerdict;
import org.wearaid.block.Clock;

/** Reads all that a stopped array holds, as a scrub would, and never writes. */
public final class ArrayChecker {
  private static final long PROGRESS_NANOS = 200_000_000;

  private ArrayChecker() {}

  /**
   * Checks the array that most of the drives belong to.
   *
   * @param progress told now and then, on the caller's thread
   * @throws IOException if the drives do not make an array that could be started
   */
  public static CheckReport check(List<Drive> drives, Consumer<Upkeep.Progress> progress)
      throws IOException {
    return check(drives, progress, Environment.system());
  }

  static CheckReport check(
      List<Drive> drives, Consumer<Upkeep.Progress> progress, Environment environment)
      throws IOException {
    CheckReport report =
        new Opener(OpenMode.SALVAGE, environment)
            .open(drives, false, (array, findings) -> checkWithCache(array, findings, progress));
    return ended(report, environment);
  }

  private static CheckReport ended(CheckReport report, Environment environment) throws IOException {
    environment.driver().stop();
    if (report.status().state() == ArrayStatus.State.FAILED) {
      throw new IOException("the check broke off: " + report.status().problem());
    }
    return report;
  }

  private static CheckReport checkWithCache(
      OpenArray array, Opener.Findings findings, Consumer<Upkeep.Progress> progress) {
    CheckReport report = check(array, findings, progress);
    CacheLink link = findings.assembly().label().extensions().link();
    if (link == null) {
      return report;
    }
    try {
      CheckReport found =
          checkCache(link, findings.cacheDrives(), progress, array.environment().fork());
      return report.with(new CheckReport.Cache(link.reliedOn(), found, null));
    } catch (IOException e) {
      return report.with(new CheckReport.Cache(link.reliedOn(), null, e.getMessage()));
    }
  }

  private static CheckReport checkCache(
      CacheLink link,
      List<Drive> drives,
      Consumer<Upkeep.Progress> progress,
      Environment environment)
      throws IOException {
    if (drives.isEmpty()) {
      throw new IOException(Opener.NO_CACHE_DRIVE);
    }
    CheckReport report =
        new Opener(OpenMode.SALVAGE, environment)
            .openCache(
                drives,
                false,
                label -> OpenCache.requireUpToDate(link, label),
                (array, findings) -> check(array, findings, progress));
    return ended(report, environment);
  }

  private static CheckReport check(
      OpenArray array, Opener.Findings findings, Consumer<Upkeep.Progress> progress) {
    Loop loop = array.loop();
    Clock clock = array.environment().clock();
    Driver driver = array.environment().driver();
    Set<String> damage = new LinkedHashSet<>(findings.damage().found());
    Tally tally = new Tally();
    Pass pass;
    synchronized (loop.lock()) {
      // Commits that were in flight at a crash are completed by the next start, not damaged.
      Workshop shop = new Workshop(array.log(), new Notes(damage), array.environment());
      pass = Pass.toCheck(shop, findings.recovery().durableSequence(), tally);
    }
    loop.add(pass::step);
    for (boolean ended = false; !ended; ) {
      long since = clock.nanoTime();
      BooleanSupplier ends = () -> pass.isFinished() || array.roster().failure() != null;
      driver.await(
          loop.when(() -> ends.getAsBoolean() || clock.nanoTime() - since > PROGRESS_NANOS));
      Pass.Progress soFar;
      synchronized (loop.lock()) {
        ended = ends.getAsBoolean();
        soFar = pass.progress();
      }
      progress.accept(UpkeepReport.of(soFar));
    }
    boolean clean = findings.assembly().label().log().clean();
    List<Long> wrong = new ArrayList<>();
    for (Member member : array.roster().members()) {
      wrong.add(tally.wrongPages(member.slot()) + (clean ? wrongLabels(array, member) : 0));
    }
    synchronized (loop.lock()) {
      return new CheckReport(
          StatusReport.of(array),
          clean,
          pass.progress().donePages() * Page.BYTES,
          wrong,
          UpkeepReport.lost(array),
          List.copyOf(damage),
          findings.damage().preventsOpening(),
          null);
    }
  }

  private static int wrongLabels(OpenArray array, Member member) {
    if (!array.roster().isActive(member)) {
      return 0;
    }
    Environment environment = array.environment();
    var intact = LabelAudit.intactCopies(member, member.seat().memberId(), environment.buffers());
    return LabelCopies.COPIES - environment.driver().await(intact);
  }

  /** Writes down what a scrub would have to do. */
  private record Notes(Set<String> damage) implements Remedies {
    @Override
    public CompletableFuture<ReadVerdict> move(Segment segment, @Nullable List<Move> pages) {
      String what =
          pages == null
              ? "cannot be listed, so its pages were not checked"
              : "holds " + pages.size() + " pages that have lost their redundancy";
      var _ = note(segment, what);
      return completedFuture(ReadVerdict.FOUND);
    }

    @Override
    public BooleanSupplier leaveBehind(Segment segment) {
      return note(segment, "is partly beyond repair, and recovery may need it");
    }

    private BooleanSupplier note(Segment segment, String what) {
      damage.add("segment " + segment.number() + " " + what);
      return () -> true;
    }

    @Override
    public BooleanSupplier probe() {
      return () -> true;
    }

    @Override
    public BooleanSupplier flush() {
      return () -> true;
    }
  }
}
