package org.wearaid.array;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.format.ArraySpec;
import org.wearaid.array.format.Epochs;
import org.wearaid.array.format.LogState;
import org.wearaid.array.format.UnknownFormatException;
import org.wearaid.array.log.CommitWriter;
import org.wearaid.array.log.Log;
import org.wearaid.array.log.Room;
import org.wearaid.array.log.Sequencer;
import org.wearaid.array.log.Stream;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.map.SegmentTable;
import org.wearaid.array.member.Assembly;
import org.wearaid.array.member.LabelCopies;
import org.wearaid.array.member.LabelKeeper;
import org.wearaid.array.member.Labelled;
import org.wearaid.array.member.Member;
import org.wearaid.array.member.Roster;
import org.wearaid.array.recovery.Damage;
import org.wearaid.array.recovery.Recovery;
import org.wearaid.array.recovery.Site;
import org.wearaid.array.stripe.Stripes;

/**
 * The steps from a list of drives to a volume. Nothing is served until what recovery decided is
 * durable in every active member's label, so no later opening can decide otherwise.
 */
record Opener(OpenMode mode, Environment environment) {
  private static final Logger LOG = LoggerFactory.getLogger(Opener.class);

  Volume open(List<Drive> drives) throws IOException {
    Assembly assembly = assemble(drives);
    assembly.ignored().forEach(line -> LOG.warn("not used: {}", line));
    Roster roster = assembly.roster();
    Loop loop = new Loop();
    environment
        .driver()
        .start(loop, fault -> loop.post(() -> roster.fail("internal fault: " + fault, fault)));
    try {
      return open(assembly, loop);
    } catch (IOException | RuntimeException | Error e) {
      environment.driver().stop();
      throw e;
    }
  }

  private Assembly assemble(List<Drive> drives) throws IOException {
    List<Labelled> labelled = new ArrayList<>();
    List<String> others = new ArrayList<>();
    for (Drive drive : drives) {
      try {
        Labelled found = LabelCopies.read(drive.path(), drive.device(), environment);
        if (found == null) {
          others.add(drive.path() + ": has no wearaid label");
        } else {
          labelled.add(found);
        }
      } catch (IOException e) {
        if (e instanceof UnknownFormatException unknown && unknown.isIntact()) {
          throw new IOException(drive.path() + ": " + e.getMessage(), e);
        }
        others.add(drive.path() + ": " + e.getMessage());
      }
    }
    return Assembly.of(labelled, others, mode == OpenMode.SALVAGE);
  }

  private Volume open(Assembly assembly, Loop loop) throws IOException {
    ArraySpec spec = assembly.label().spec();
    LogState found = assembly.label().log();
    Roster roster = assembly.roster();
    SegmentTable table = new SegmentTable(spec.geometry());
    Site site =
        new Site(
            new Stripes(spec, roster, environment.buffers(), loop, false),
            environment.driver(),
            new Damage(mode == OpenMode.SALVAGE),
            new PageMap(spec.volumePages(), table),
            table);
    boolean writes =
        mode == OpenMode.READ_WRITE
            || (mode == OpenMode.READ_ONLY && !(found.clean() && assembly.unanimous()));
    if (writes) {
      requireWritable(roster);
    }
    Recovery recovery = Recovery.run(site, found);
    if (writes) {
      recovery.flush(site);
    }

    Log log;
    Engine engine;
    synchronized (loop.lock()) {
      roster.advanceDurable(recovery.lastSequence());
      log = newLog(site, found, recovery);
      if (mode != OpenMode.READ_WRITE) {
        log.end();
      }
      LabelKeeper labels =
          new LabelKeeper(
              loop, environment, roster, assembly.label(), assembly.generation(), log::state);
      engine = new Engine(log, labels, environment, recovery.replayedCells());
    }
    if (writes) {
      engine.label(
          mode == OpenMode.READ_WRITE ? assembly.returning() : List.of(),
          back -> recovery.catchUp(site, back));
    }
    report(found, recovery, roster);
    if (mode != OpenMode.READ_WRITE) {
      return new Volume(log, null, environment.driver(), assembly.ignored());
    }
    engine.start();
    return new Volume(log, engine, environment.driver(), assembly.ignored());
  }

  private void requireWritable(Roster roster) throws IOException {
    for (Member member : roster.active()) {
      if (member.device().isReadOnly()) {
        String need = mode == OpenMode.READ_ONLY ? " and the array must recover from a crash" : "";
        throw new IOException(
            member + " is read-only" + need + "; make it writable, or serve with --salvage");
      }
    }
  }

  private Log newLog(Site site, LogState found, Recovery recovery) {
    Stripes stripes = site.stripes();
    ArraySpec spec = stripes.spec();
    Epochs epochs =
        found
            .epochs()
            .begin(environment.random().nextLong(), recovery.lastSequence() + 1)
            .after(found.checkpoint().sequence());
    Stream.Shared shared =
        new Stream.Shared(
            stripes,
            site.map(),
            site.table(),
            Room.of(spec.geometry(), spec.layout(), spec.volumePages()),
            new Sequencer(stripes.roster(), environment.clock(), epochs.currentId()),
            new CommitWriter(stripes, environment.clock()),
            environment.random());
    LogState state =
        new LogState(
            false,
            recovery.lastSequence(),
            found.checkpoint(),
            epochs,
            found.userBytesWritten(),
            found.cleanerBytesWritten());
    return new Log(shared, state, recovery.user(), recovery.cleaner(), recovery.metadata());
  }

  private static void report(LogState found, Recovery recovery, Roster roster) {
    if (!found.clean()) {
      long replayed = recovery.lastSequence() - found.checkpoint().sequence();
      LOG.info("the array was not stopped cleanly; {} commits were replayed", replayed);
    }
    for (Member member : roster.members()) {
      if (!roster.isActive(member.slot())) {
        LOG.warn("{} is {}", member, member.path() == null ? "missing" : "out of date");
      }
    }
  }
}
