package org.wearaid.array;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.log.Log;
import org.wearaid.array.member.LabelKeeper;
import org.wearaid.array.member.Member;
import org.wearaid.array.member.Roster;
import org.wearaid.array.member.Watchdog;
import org.wearaid.array.repair.Rebuild;
import org.wearaid.array.retention.Census;
import org.wearaid.array.wear.WearControl;

/**
 * The parts of an array that has been opened.
 *
 * @param engine null if it is read-only
 * @param ignored a line for each listed drive that had no place in it
 */
record OpenArray(
    Log log,
    LabelKeeper labels,
    Watchdog watchdog,
    Census census,
    WearControl wear,
    @Nullable Engine engine,
    Environment environment,
    List<String> ignored) {

  Loop loop() {
    return log.stripes().loop();
  }

  Roster roster() {
    return log.stripes().roster();
  }

  /** Under the lock: the spares, and the drives that are being rebuilt. */
  List<Rebuild> rebuilds() {
    return engine == null ? List.of() : engine.repairs().rebuilder().all();
  }

  /** Under the lock: every drive that a request may go to, some of them twice. */
  Stream<Member> drives() {
    return Stream.concat(
        Stream.concat(roster().members().stream(), roster().formers().stream()),
        engine == null ? Stream.empty() : engine.repairs().rebuilder().drives());
  }
}
