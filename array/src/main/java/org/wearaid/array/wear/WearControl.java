package org.wearaid.array.wear;

import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.wearaid.array.agent.Agent;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.format.ArraySpec;
import org.wearaid.array.format.Extensions;
import org.wearaid.array.format.Warp;
import org.wearaid.array.format.WearHistory;
import org.wearaid.array.log.Log;
import org.wearaid.array.member.Member;
import org.wearaid.array.member.Roster;
import org.wearaid.array.request.ChangeQueue;
import org.wearaid.array.wear.Verdict.Stage;
import org.wearaid.block.Clock;
import org.wearaid.erasure.Level;
import org.wearaid.model.wear.Slowdown;

/**
 * Looks at the members' wear and the workload ten times a second, and sets the dummy writes and the
 * brake by them. It only looks until it is {@link #start}ed. Owned by the loop's lock.
 */
public final class WearControl implements Agent {
  private static final long LOOK_NANOS = 100_000_000;
  private static final double MOST_REPORTED_SLOWDOWN = 1000;

  private final Log log;
  private final Roster roster;
  private final Clock clock;
  private final Level level;
  private final Accounts accounts;
  private final LoadMeter meter;
  private final List<Group> groups;
  private final Scratch scratch;
  private final DummyWriter dummies;
  private final Brake brake = new Brake();
  private final Patience patience = new Patience();
  private final Warnings warnings;
  private Supplier<Warp> settings;
  private LongSupplier startedChanges = () -> 0;
  private LongSupplier finishedChanges = () -> 0;
  private boolean acting;
  private boolean dosing;
  private long lookedNanos;
  private long lookedMillis;
  private long lookedUserBytes;

  /** Carries on from the label by which the array was opened. */
  public WearControl(Log log, Environment environment, Extensions stored) {
    ArraySpec spec = log.stripes().spec();
    this.log = log;
    this.roster = log.stripes().roster();
    this.clock = environment.clock();
    this.level = spec.layout().code().level();
    this.accounts = new Accounts(roster, environment, stored.wear().members());
    this.meter = new LoadMeter(stored.wear().load());
    this.groups = Group.of(level, roster.members().size());
    this.scratch = new Scratch(spec.geometry());
    this.dummies =
        new DummyWriter(log.stripes().loop(), roster, accounts, scratch, environment.random());
    this.warnings = new Warnings(roster.events()::trouble);
    this.settings = stored::warp;
  }

  /** From now on it follows the workload, and acts by the settings as they are at each moment. */
  public void start(Supplier<Warp> live, ChangeQueue changes) {
    settings = live;
    startedChanges = changes::startedCount;
    finishedChanges = changes::finishedCount;
    acting = true;
    lookedNanos = clock.nanoTime();
    lookedMillis = log.calendar().nowMillis();
    lookedUserBytes = log.userBytes();
    look();
  }

  /** Starts no more dummy writes, and lets waiting clients go. */
  public void stop() {
    acting = false;
    brake.letGo();
  }

  public boolean isIdle() {
    return dummies.isIdle();
  }

  public boolean admitsWriters() {
    return brake.admits(log.userBytes()) || patience.isOverdue(finishedChanges.getAsLong());
  }

  @Override
  public int step() {
    if (!acting) {
      return 0;
    }
    if (clock.nanoTime() - lookedNanos >= LOOK_NANOS) {
      look();
    }
    return dosing && log.problem() == null ? dummies.step(settings.get().pattern()) : 0;
  }

  private void look() {
    long nanos = clock.nanoTime() - lookedNanos;
    long millis = log.calendar().nowMillis() - lookedMillis;
    long userBytes = log.userBytes() - lookedUserBytes;
    lookedNanos += nanos;
    lookedMillis += millis;
    lookedUserBytes += userBytes;
    double memberBytes = accounts.count();
    // What clients write once they are slowed says nothing of what they want to.
    if (!brake.hasHeld()) {
      meter.add(millis, memberBytes, (double) userBytes);
    }
    Outlook outlook = outlook();
    dosing = outlook.dummyRatio() > 0 && !scratch.isEmpty();
    for (Prospect prospect : outlook.prospects()) {
      accounts.of(roster.member(prospect.slot())).dose(prospect.ratio());
    }
    double rate = outlook.slowdown().allowedRate();
    brake.pass(millis, nanos, rate, outlook.warp().fsiMillis(), lookedUserBytes);
    if (Double.isFinite(outlook.warp().slowdownLimit())) {
      patience.look(lookedNanos, startedChanges.getAsLong());
    }
    warnings.tell(advice(outlook), lookedMillis);
  }

  private Outlook outlook() {
    Warp warp = settings.get();
    long nowMillis = log.calendar().nowMillis();
    meter.setInterval(warp.fsiMillis());
    accounts.noteService(nowMillis);
    List<Standing> bySlot =
        roster.members().stream().map(m -> accounts.read(m, warp.enduranceBytes())).toList();
    double rate = meter.memberRate();
    long lastLoss = accounts.lastLossMillis();
    return new Outlook(
        level,
        warp,
        groups.stream()
            .map(group -> group.forecast(bySlot, warp, rate, nowMillis, lastLoss))
            .toList(),
        rate,
        meter.userRate(),
        meter.userBytesPerMemberByte());
  }

  private Advice advice(Outlook outlook) {
    int incomingSlots = 0;
    for (Member member : roster.writable()) {
      incomingSlots |= roster.isActive(member) ? 0 : 1 << member.slot();
    }
    Stage stage = outlook.stage(brake.isHolding());
    // An array that is read-only slows nothing.
    return new Advice(
        outlook, stage == Stage.SLOWING && !acting ? Stage.OUT_OF_REACH : stage, incomingSlots);
  }

  /**
   * How things stand.
   *
   * @param prospects one for each drive that was asked about
   */
  public record Review(List<Prospect> prospects, Verdict verdict) {}

  /** The drives may be spares, or on their way into a slot. */
  public Review review(List<Member> drives) {
    Outlook outlook = outlook();
    List<Prospect> seated = outlook.prospects();
    List<Prospect> prospects = new ArrayList<>();
    for (Member drive : drives) {
      prospects.add(
          roster.isSeated(drive)
              ? seated.get(drive.slot())
              : new Prospect(
                  accounts.read(drive, outlook.warp().enduranceBytes()), Double.NaN, null, 0));
    }
    Advice advice = advice(outlook);
    Slowdown slowdown = outlook.slowdown();
    // With nothing affordable and no limit, the brake's floor is all that bounds it.
    double rate = Math.max(slowdown.allowedRate(), slowdown.usualRate() / MOST_REPORTED_SLOWDOWN);
    double factor = acting && slowdown.usualRate() > rate ? slowdown.usualRate() / rate : 1;
    double ratio = acting ? outlook.dummyRatio() : 0;
    return new Review(
        prospects, new Verdict(advice.stage(), outlook.gapMillis(), ratio, factor, advice.line()));
  }

  /** Bytes a millisecond from clients, of late. */
  public double userRate() {
    return meter.userRate();
  }

  /** Likewise to each member, dummy writes apart. */
  public double memberRate() {
    return meter.memberRate();
  }

  /** What the next label is to say. That may be the one which records a member's loss. */
  public WearHistory save() {
    accounts.noteService(log.calendar().nowMillis());
    return new WearHistory(meter.load(), accounts.save());
  }
}
