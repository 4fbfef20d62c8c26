package org.wearaid.array;

import java.io.IOException;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.wearaid.array.agent.Driver;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.clean.Cleaner;
import org.wearaid.array.clean.Reclaimer;
import org.wearaid.array.log.Checkpointer;
import org.wearaid.array.log.FlushTimer;
import org.wearaid.array.log.Flusher;
import org.wearaid.array.log.Log;
import org.wearaid.array.member.Assembly.Returning;
import org.wearaid.array.member.LabelKeeper;
import org.wearaid.array.request.ChangeQueue;
import org.wearaid.block.Completion;

/** The agents that write to an open array: how they are connected, started and wound down. */
final class Engine {
  private final Log log;
  private final Loop loop;
  private final Driver driver;
  private final LabelKeeper labels;
  private final Flusher flusher;
  private final FlushTimer timer;
  private final Checkpointer checkpointer;
  private final Cleaner cleaner;
  private final ChangeQueue changes;

  Engine(Log log, LabelKeeper labels, Environment environment, long replayedCells) {
    this.log = log;
    this.loop = log.stripes().loop();
    this.driver = environment.driver();
    this.labels = labels;
    this.flusher = new Flusher(log, labels);
    this.timer = new FlushTimer(log, flusher, environment.clock());
    this.checkpointer = new Checkpointer(log, flusher, labels, environment.random(), replayedCells);
    this.cleaner = new Cleaner(log, labels, checkpointer);
    this.changes =
        new ChangeQueue(log, () -> cleaner.admitsWriters() && checkpointer.admitsWriters());
  }

  /**
   * Writes the labels that an opening needs, and takes back the returning members that catch up.
   * The last round records that the one before reached every member, by which an image of a member
   * from before this opening can be recognised.
   */
  void label(List<Returning> returning, Predicate<Returning> catchUp) throws IOException {
    loop.add(labels);
    writeLabels();
    for (Returning back : returning) {
      if (catchUp.test(back) && driver.await(labels.readmit(back.member()))) {
        writeLabels();
      }
    }
    writeLabels();
  }

  /** After {@link #label}. */
  void start() {
    loop.add(log.writer());
    loop.add(flusher);
    loop.add(new Reclaimer(log.stripes(), log.table(), flusher));
    loop.add(checkpointer);
    loop.add(cleaner);
    loop.add(changes);
    loop.add(timer);
  }

  ChangeQueue changes() {
    return changes;
  }

  void flush(Completion done) {
    synchronized (loop.lock()) {
      flusher.request(done);
    }
  }

  /** With no request in flight: leaves the array so that the next opening has nothing to replay. */
  void windDown() throws IOException {
    synchronized (loop.lock()) {
      cleaner.stop();
      timer.stop();
    }
    await(cleaner::isIdle);
    long flushTicket = underLock(flusher::request);
    await(() -> flusher.isDone(flushTicket));
    await(
        () -> {
          checkpointer.request();
          return checkpointer.isCurrent()
              && checkpointer.isIdle()
              && log.table().condemnedCount() == 0;
        });
    synchronized (loop.lock()) {
      log.end();
    }
    writeLabels();
  }

  private void writeLabels() throws IOException {
    long ticket = underLock(labels::request);
    await(() -> labels.isDone(ticket));
  }

  private long underLock(LongSupplier action) {
    synchronized (loop.lock()) {
      return action.getAsLong();
    }
  }

  /** Waits for a condition, or throws the problem that keeps it from coming true. */
  private void await(BooleanSupplier condition) throws IOException {
    IOException[] problem = new IOException[1];
    driver.await(
        loop.when(
            () -> {
              if (condition.getAsBoolean()) {
                return true;
              }
              IOException now = log.problem();
              if (now != null) {
                problem[0] = now;
              }
              return now != null;
            }));
    if (problem[0] != null) {
      throw problem[0];
    }
  }
}
