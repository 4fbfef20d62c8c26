package org.wearaid.array.wear;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.wearaid.array.format.Warp;
import org.wearaid.array.wear.Verdict.Stage;

/**
 * Tells the operator when the interval is out of reach, and when writes are slowed: each once in an
 * interval, however often it comes and goes. Owned by the loop's lock.
 */
final class Warnings {
  private final Consumer<String> trouble;
  private final Map<Stage, Long> toldMillis = new HashMap<>();
  private Warp toldUnder = Warp.DEFAULT;

  Warnings(Consumer<String> trouble) {
    this.trouble = trouble;
  }

  void tell(Advice advice, long nowMillis) {
    Warp warp = advice.outlook().warp();
    if (!warp.equals(toldUnder)) {
      toldUnder = warp;
      toldMillis.clear();
    }
    Stage stage = advice.stage();
    Long last = toldMillis.get(stage);
    if ((stage == Stage.OUT_OF_REACH || stage == Stage.SLOWING)
        && (last == null || nowMillis - last >= warp.fsiMillis())) {
      toldMillis.put(stage, nowMillis);
      String what = stage == Stage.SLOWING ? "writes are slowed" : "the interval is out of reach";
      String line = advice.line();
      trouble.accept(line == null ? what : what + ": " + line);
    }
  }
}
