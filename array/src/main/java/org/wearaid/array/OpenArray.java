package org.wearaid.array;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.format.CacheLink;
import org.wearaid.array.log.Log;
import org.wearaid.array.member.LabelKeeper;
import org.wearaid.array.member.Member;
import org.wearaid.array.member.Roster;
import org.wearaid.array.member.Watchdog;
import org.wearaid.array.recovery.StalePages;
import org.wearaid.array.repair.Rebuild;
import org.wearaid.array.request.Reader;
import org.wearaid.array.retention.Census;
import org.wearaid.array.tier.Layer;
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
    List<String> ignored,
    StalePages stale) {

  Loop loop() {
    return log.stripes().loop();
  }

  UUID id() {
    return log.stripes().spec().id();
  }

  /** As a tier uses it, which changes it only if it is writable. */
  Layer layer() {
    Reader reader = new Reader(log);
    return new Layer(
        log,
        labels,
        watchdog,
        wear,
        stale,
        (offsetBytes, target, done) -> {
          if (engine != null) {
            engine.repairs().throttle().clientCalled();
          }
          reader.read(offsetBytes, target, done);
        },
        change -> {
          Objects.requireNonNull(engine).repairs().throttle().clientCalled();
          engine.changes().submit(change);
        },
        done -> Objects.requireNonNull(engine).flush(done));
  }

  /** Durably changes what the labels say of the array's partner. */
  void relink(@Nullable CacheLink link) throws IOException {
    long ticket;
    synchronized (loop().lock()) {
      ticket = labels.record(labels.extensions().withLink(link));
    }
    Objects.requireNonNull(engine).await(() -> labels.isDone(ticket));
  }

  /** Says that any page may show older content. */
  void doubtAll(String cause) {
    stale.doubtAll(cause);
    roster().events().trouble("any page may show older content: " + cause);
  }

  /** A slot as commands take it. */
  String slotName(int slot) {
    synchronized (loop().lock()) {
      CacheLink link = labels.extensions().link();
      return (link != null && link.isCache() ? "cache" : "") + slot;
    }
  }

  /** How many more of its own members it may lose. */
  int tolerance() {
    synchronized (loop().lock()) {
      return log.stripes().spec().layout().tolerance(roster().lostSlots());
    }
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
