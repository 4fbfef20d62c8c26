package org.wearaid.array.repair;

import java.util.List;
import java.util.Objects;
import org.wearaid.array.agent.Agent;
import org.wearaid.array.format.Extensions;
import org.wearaid.array.format.Range;
import org.wearaid.array.member.LabelAudit;
import org.wearaid.array.member.LabelKeeper;
import org.wearaid.array.member.Member;
import org.wearaid.array.member.Watchdog;
import org.wearaid.array.stripe.Suspects;

/**
 * The agents that repair an open array, and how they set each other off. Owned by the loop's lock.
 */
public final class Repairs implements Agent {
  private final Workshop shop;
  private final Suspects suspects;
  private final Throttle throttle;
  private final LabelAudit audit;
  private final Healer healer;
  private final Scrubber scrubber;
  private final Rebuilder rebuilder;
  private final Formers formers;
  private final SecondLook secondLook;

  public Repairs(Workshop shop, LabelKeeper labels, Watchdog watchdog) {
    this.shop = shop;
    this.suspects = Objects.requireNonNull(shop.log().stripes().suspects());
    this.throttle = new Throttle(shop.clock(), () -> labels.extensions().tuning().repairShare());
    this.audit =
        new LabelAudit(
            shop.loop(), shop.roster(), labels, shop.environment(), this::labelsRewritten);
    this.formers = new Formers(shop, watchdog);
    this.secondLook = new SecondLook(shop, suspects);
    this.rebuilder =
        new Rebuilder(shop, labels, throttle, watchdog, () -> lookAgainAtLostPages(List.of()));
    this.scrubber = new Scrubber(shop, labels, throttle, audit::request, rebuilder::isRebuilding);
    this.healer = new Healer(shop, suspects, scrubber::healed);
  }

  public Throttle throttle() {
    return throttle;
  }

  public Scrubber scrubber() {
    return scrubber;
  }

  public Rebuilder rebuilder() {
    return rebuilder;
  }

  private void labelsRewritten(Member member, int copies, boolean again) {
    if (copies > 1 && !again) {
      var _ = scrubber.start("because labels of " + member + " were damaged");
    }
    scrubber.countLabels(member, copies, !again);
  }

  public void lookAgainAtLostPages(List<Member> formerMembers) {
    lookAgainAt(shop.log().map().lost().ranges(Extensions.MOST_LOST_RANGES), formerMembers);
  }

  /** Has pages read again that could not be had before, from these drives too. */
  public void lookAgainAt(List<Range> ranges, List<Member> formerMembers) {
    if (!ranges.isEmpty()) {
      formerMembers.forEach(formers::borrow);
    }
    if (ranges.size() == Extensions.MOST_LOST_RANGES && !formerMembers.isEmpty()) {
      var _ = scrubber.start("because more pages are lost than are listed");
    }
    secondLook.add(ranges);
  }

  /** Starts nothing more, and saves what has been done. */
  public void stop() {
    audit.stop();
    healer.stop();
    scrubber.stop();
    rebuilder.stop();
  }

  public boolean isIdle() {
    return audit.isIdle() && healer.isIdle() && scrubber.isIdle() && rebuilder.isIdle();
  }

  @Override
  public int step() {
    if (!shop.roster().formers().isEmpty()
        && secondLook.isIdle()
        && suspects.isEmpty()
        && healer.isIdle()
        && !scrubber.isRunning()) {
      formers.giveBack();
    }
    return throttle.step()
        + audit.step()
        + secondLook.step()
        + healer.step()
        + rebuilder.step()
        + scrubber.step();
  }
}
