package org.wearaid.array.repair;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.agent.Script;
import org.wearaid.array.map.Segment;
import org.wearaid.array.member.Member;
import org.wearaid.array.stripe.Covers;
import org.wearaid.array.stripe.Stripes;
import org.wearaid.array.stripe.VerticalColumn;
import org.wearaid.block.NoSpaceException;

/**
 * Gives columns of a sealed, durable segment their vertical parity. The caller has claimed the
 * segment from {@link Covers}. Owned by the loop's lock.
 *
 * <p>The parity is summed while the segment is mended, from the cells that matter and that
 * checksums vouch for. The header follows a flush, which also makes durable whatever made a row
 * count as dead. So a header never promises more than the column holds.
 */
public final class Covering {
  private final Workshop shop;
  private final Covers covers;
  private final Throttle throttle;
  private final Segment segment;
  private final int parities;
  private final List<ColumnSums> all = new ArrayList<>();
  private final List<ColumnSums> left;
  private final Tally tally = new Tally();
  private final Visit visit;
  private final Script script;
  private final Set<Member> covered = new HashSet<>();
  private boolean ended;

  public Covering(
      Workshop shop, Throttle throttle, Segment segment, List<Member> members, int parities) {
    Stripes stripes = shop.log().stripes();
    this.shop = shop;
    this.covers = stripes.covers();
    this.throttle = throttle;
    this.segment = segment;
    this.parities = parities;
    for (Member member : members) {
      all.add(new ColumnSums(new VerticalColumn(stripes, segment, member), parities));
    }
    this.left = new ArrayList<>(all);
    var purpose = new Mending.Purpose(true, true, null, false, all);
    this.visit = new Visit(shop, segment, _ -> true, purpose, tally);
    this.script = new Script(shop.loop());
    script.when(visit::hasEnded, this::mended);
  }

  private void mended() {
    if (!visit.wasThorough()) {
      return;
    }
    // The old parity may be all that is left of a cell whose repair did not hold.
    left.removeIf(sums -> hadParity(sums) && tally.unrepairedPages() > 0);
    if (left.stream().anyMatch(this::hadParity)) {
      script.when(
          shop.remedies().flush(), () -> writeAndFlush(ColumnSums::eraseHeader, this::writeParity));
    } else if (!left.isEmpty()) {
      writeParity();
    }
  }

  private boolean hadParity(ColumnSums sums) {
    return covers.parities(segment, sums.member()) != 0;
  }

  private void writeParity() {
    writeAndFlush(
        ColumnSums::writeParity, () -> writeAndFlush(ColumnSums::writeHeader, this::succeed));
  }

  private void succeed() {
    for (ColumnSums sums : left) {
      covers.set(segment, sums.member(), parities);
      covered.add(sums.member());
    }
  }

  private void writeAndFlush(
      Function<ColumnSums, CompletableFuture<Optional<IOException>>> write, Runnable then) {
    left.removeIf(sums -> !shop.roster().isActive(sums.member()));
    List<ColumnSums> asked = List.copyOf(left);
    asked.forEach(sums -> covers.set(segment, sums.member(), Covers.UNKNOWN));
    script.after(
        () -> Futures.all(asked.stream().map(write).toList()),
        failures -> {
          for (int i = 0; i < asked.size(); i++) {
            ColumnSums sums = asked.get(i);
            failures.get(i).ifPresent(failure -> leaveOut(sums, failure));
          }
          script.when(shop.remedies().flush(), then);
        });
  }

  private void leaveOut(ColumnSums sums, IOException failure) {
    left.remove(sums);
    if (!(failure instanceof NoSpaceException)) {
      String why = "vertical parity could not be written: " + failure.getMessage();
      var _ = shop.roster().dropIfSpare(sums.member(), why);
    }
  }

  public int step() {
    // The cleaner may be waiting for this very segment.
    if (segment.isCondemned() || shop.roster().failure() != null) {
      cancel();
    }
    int work = visit.step(throttle.mostInFlight()) + script.step();
    if (visit.isBusy()) {
      throttle.working();
    }
    if (!ended && visit.hasEnded() && script.isIdle()) {
      ended = true;
      all.forEach(ColumnSums::close);
      work++;
    }
    return work;
  }

  /** Starts nothing more. Go on stepping until it has ended. */
  public void cancel() {
    visit.cancel();
    script.cancel();
  }

  public boolean hasEnded() {
    return ended;
  }

  /** The members whose columns it has covered. */
  public Set<Member> covered() {
    return covered;
  }
}
