package org.wearaid.array.wear;

import java.util.Comparator;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.Tuning;
import org.wearaid.array.wear.Forecast.Vigil;
import org.wearaid.array.wear.Verdict.Stage;
import org.wearaid.erasure.Level;
import org.wearaid.model.wear.FsiControl;

/**
 * Puts the most pressing thing that an operator should know or do in one line.
 *
 * @param incomingSlots a bit for each slot that is being rebuilt
 */
record Advice(Outlook outlook, Stage stage, int incomingSlots) {
  /** A wear-out within so many intervals calls for a new drive. */
  private static final double SOON = 1.5;

  /** A drive that has used so much less of its life than its partner has replaced the early one. */
  private static final double YOUNGER = 0.5;

  private static final double DAY_MILLIS = 86_400_000;

  @Nullable String line() {
    if (outlook.warp().fsiMillis() == Tuning.OFF) {
      return null;
    }
    if (outlook.level() == Level.STRIPE) {
      return "a stripe ends with its first wear-out, so fsi has no effect";
    }
    return outlook
        .vigil()
        .flatMap(this::afterLoss)
        .or(this::outOfReach)
        .or(this::nextWearOut)
        .or(() -> outlook.unknown().map(this::unknown))
        .orElse(null);
  }

  private boolean isIncoming(int slot) {
    return ((incomingSlots >>> slot) & 1) != 0;
  }

  private boolean isSoon(double millisLeft) {
    return millisLeft < SOON * outlook.warp().fsiMillis();
  }

  private static String replace(int slot) {
    return "`wearaid replace " + slot + " NEW`";
  }

  /** What comes before the next drive is replaced. */
  private String steps(int lost) {
    return isIncoming(lost) ? "when the rebuild is over" : replace(lost) + " now, then";
  }

  private Optional<String> afterLoss(Vigil vigil) {
    double millisLeft = vigil.bytesLeft() / outlook.memberRate();
    if (!isSoon(millisLeft) && stage != Stage.SLOWING) {
      return Optional.empty();
    }
    int lost = vigil.lost().slot();
    int next = vigil.next().slot();
    String state = isIncoming(lost) ? "being rebuilt" : "out of service";
    String text =
        "slot %d is %s, and slot %d %s: %s %s"
            .formatted(
                lost,
                state,
                next,
                ending(millisLeft),
                steps(lost),
                outlook.level() == Level.MIRROR ? replace(next) : "have the next drive ready");
    if (!outlook.slowdown().isEnough()) {
      text += "; for it to last the interval, raise slowdown-limit";
    } else if (stage == Stage.SLOWING) {
      text += "; writes are slowed meanwhile, unless slowdown-limit is 1";
    }
    return Optional.of(text);
  }

  private Optional<String> outOfReach() {
    if (outlook.reachMillis() >= outlook.warp().fsiMillis()) {
      return Optional.empty();
    }
    return Optional.of(
        "wear-outs can be kept only %s apart; raise dummy-limit, shorten fsi, or replace %s early"
            .formatted(
                span(outlook.reachMillis()),
                first().map(prospect -> "slot " + prospect.slot()).orElse("a drive")));
  }

  private Optional<Prospect> first() {
    return outlook.prospects().stream()
        .filter(prospect -> !Double.isNaN(prospect.millisLeft()) && !isIncoming(prospect.slot()))
        .min(Comparator.comparingDouble(Prospect::millisLeft));
  }

  private Optional<String> nextWearOut() {
    return first()
        .filter(prospect -> isSoon(prospect.millisLeft()))
        .map(p -> "slot %d %s; %s".formatted(p.slot(), ending(p.millisLeft()), remedy(p)));
  }

  private String remedy(Prospect worn) {
    if (outlook.level() != Level.MIRROR) {
      return "have a drive ready";
    }
    Standing partner = outlook.prospects().get(worn.slot() ^ 1).standing();
    if (partner.isLost()) {
      return steps(partner.slot()) + " " + replace(worn.slot());
    }
    return worn.standing().lifeUsed() - partner.lifeUsed() > YOUNGER
        ? "renew the pair with " + replace(worn.slot()) + ", which copies it while it serves"
        : "have two drives ready, for it and then for slot " + partner.slot();
  }

  private String unknown(Standing member) {
    boolean isOpen = outlook.warp().control() == FsiControl.OPEN;
    if (isOpen && member.ratedBytes() == 0) {
      return "the open loop needs to know what a member is rated to take; set endurance";
    }
    if (!isOpen && member.wear() == null) {
      return "slot %d does not tell its wear; install smartctl, or set endurance"
          .formatted(member.slot());
    }
    return !isOpen && Double.isNaN(member.bytesUntil(1))
        ? "the wear of slot %d has yet to move twice; wait, or set endurance"
            .formatted(member.slot())
        : "too little has been written to tell the workload";
  }

  private static String ending(double millisLeft) {
    return millisLeft > 0 ? "has about " + span(millisLeft) + " left" : "has spent its life";
  }

  private static String span(double millis) {
    if (millis >= 2 * DAY_MILLIS) {
      return Math.round(millis / DAY_MILLIS) + " days";
    }
    long minutes = Math.round(millis / 60_000);
    return minutes >= 120 ? Math.round(minutes / 60.0) + " hours" : minutes + " min";
  }
}
