package org.wearaid.array.wear;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.Tuning;
import org.wearaid.array.format.Warp;
import org.wearaid.array.wear.Forecast.Vigil;
import org.wearaid.erasure.Level;
import org.wearaid.model.wear.FsiControl;
import org.wearaid.model.wear.Stagger;
import org.wearaid.model.wear.Turns;

/**
 * Slots whose drives must not wear out together: a mirror's pair, or all of a parity array. Does no
 * I/O. Owned by the loop's lock.
 */
final class Group {
  /** An assumption: a drive that fails with this much of its life used has worn out. */
  static final double WORN = 0.9;

  /** The share of the interval by which a drive must be ahead to take another's turn. */
  private static final double SLACK = 0.1;

  private final int firstSlot;
  private final int slotCount;
  private List<Integer> turns = List.of();

  private Group(int firstSlot, int slotCount) {
    this.firstSlot = firstSlot;
    this.slotCount = slotCount;
  }

  /** The members of a stripe stand alone, as the first wear-out ends it. */
  static List<Group> of(Level level, int memberCount) {
    int size = level == Level.STRIPE ? 1 : level == Level.MIRROR ? 2 : memberCount;
    return IntStream.range(0, memberCount / size).mapToObj(i -> new Group(i * size, size)).toList();
  }

  /**
   * Plans the group's wear-outs. While it lacks a member, none of it is aged.
   *
   * @param bySlot all of the array's members
   * @param rate bytes a millisecond to each, dummy writes apart
   * @param lastLossMillis the date at which the array last lost a member; 0 if it never has
   */
  Forecast forecast(
      List<Standing> bySlot, Warp warp, double rate, long nowMillis, long lastLossMillis) {
    List<Standing> all = bySlot.subList(firstSlot, firstSlot + slotCount);
    List<Standing> serving = all.stream().filter(member -> !member.isLost()).toList();
    ToDoubleFunction<Standing> measured = member -> millis(member.bytesUntil(1), rate);
    double gap = leastGap(serving, measured);
    List<Prospect> prospects = new ArrayList<>();
    for (Standing member : all) {
      double left = member.isLost() ? Double.NaN : measured.applyAsDouble(member);
      prospects.add(new Prospect(member, left, null, 0));
    }
    if (warp.fsiMillis() == Tuning.OFF || slotCount == 1) {
      return new Forecast(prospects, gap, Double.POSITIVE_INFINITY, null, null);
    }
    boolean isOpen = warp.control() == FsiControl.OPEN;
    ToDoubleFunction<Standing> timeLeft = isOpen ? member -> counted(member, rate) : measured;
    List<Standing> order = takeTurns(bySlot, serving, timeLeft, SLACK * warp.fsiMillis());
    boolean ages = serving.size() == slotCount && order.size() > 1;
    // A pair's last loss is no matter once it is whole: its next early drive is a life away.
    double sinceLast =
        slotCount > 2 && lastLossMillis != 0
            ? nowMillis - lastLossMillis
            : Double.POSITIVE_INFINITY;
    Stagger plan =
        !ages ? null : isOpen ? open(order, warp, rate) : closed(order, warp, measured, sinceLast);
    for (int turn = 0; turn < order.size(); turn++) {
      Standing member = order.get(turn);
      double ratio = plan == null ? 0 : plan.ratio(turn);
      double left =
          plan == null || isOpen
              ? measured.applyAsDouble(member) / (1 + ratio)
              : plan.timeLeft(turn);
      prospects.set(member.slot() - firstSlot, new Prospect(member, left, turn, ratio));
    }
    return new Forecast(
        prospects,
        gap,
        plan == null ? Double.POSITIVE_INFINITY : plan.interval(),
        serving.stream().filter(member -> !order.contains(member)).findFirst().orElse(null),
        vigil(all, serving, warp.fsiMillis(), nowMillis));
  }

  private static double millis(double bytes, double rate) {
    double millis = bytes / rate;
    return Double.isFinite(millis) ? millis : Double.NaN;
  }

  private static double counted(Standing member, double rate) {
    return member.ratedBytes() == 0
        ? Double.NaN
        : millis(member.ratedBytes() - member.bytes(), rate);
  }

  private static double leastGap(List<Standing> members, ToDoubleFunction<Standing> timeLeft) {
    double[] ends = members.stream().mapToDouble(timeLeft).filter(Double::isFinite).toArray();
    Arrays.sort(ends);
    return IntStream.range(1, ends.length)
        .mapToDouble(i -> ends[i] - ends[i - 1])
        .min()
        .orElse(Double.NaN);
  }

  /** Dummy writes only confirm an order, so it need not be stored to outlast a restart. */
  private List<Standing> takeTurns(
      List<Standing> bySlot,
      List<Standing> serving,
      ToDoubleFunction<Standing> timeLeft,
      double slack) {
    List<Standing> known =
        Stream.concat(turns.stream(), serving.stream().map(Standing::slot))
            .distinct()
            .map(bySlot::get)
            .filter(member -> !member.isLost() && !Double.isNaN(timeLeft.applyAsDouble(member)))
            .toList();
    List<Standing> order = Turns.reorder(known, timeLeft, slack);
    turns = order.stream().map(Standing::slot).toList();
    return order;
  }

  private static Stagger closed(
      List<Standing> order, Warp warp, ToDoubleFunction<Standing> timeLeft, double sinceLast) {
    double[] unaided = order.stream().mapToDouble(timeLeft).toArray();
    return Stagger.closed(
        unaided, (1 + Stagger.MARGIN) * warp.fsiMillis(), warp.dummyLimit(), sinceLast);
  }

  private static Stagger open(List<Standing> order, Warp warp, double rate) {
    double ratedBytes = order.stream().mapToDouble(Standing::ratedBytes).min().orElseThrow();
    double[] served =
        order.stream().mapToDouble(m -> (m.bytes() - m.dummyBytes()) / ratedBytes).toArray();
    return Stagger.open(served, ratedBytes / rate, (double) warp.fsiMillis(), warp.dummyLimit());
  }

  private static @Nullable Vigil vigil(
      List<Standing> all, List<Standing> serving, long fsiMillis, long nowMillis) {
    Standing lost =
        all.stream()
            .filter(Standing::isLost)
            .max(Comparator.comparingLong(Standing::lostMillis))
            .orElse(null);
    if (lost == null) {
      return null;
    }
    // The paper's section IV-C: where one drive wore out, its like will, unless they outlived it.
    boolean tells =
        !lost.barred()
            && lost.lifeUsed() >= WORN
            && serving.stream().noneMatch(member -> member.lifeUsed() > lost.lifeUsed());
    double end = tells ? lost.lifeUsed() : 1;
    long millisToGo = Math.clamp(fsiMillis - (nowMillis - lost.lostMillis()), 0, fsiMillis);
    return serving.stream()
        .filter(member -> !Double.isNaN(member.bytesUntil(end)))
        .min(Comparator.comparingDouble(member -> member.bytesUntil(end)))
        .map(next -> new Vigil(lost, next, Math.max(0, next.bytesUntil(end)), millisToGo))
        .orElse(null);
  }
}
