package org.wearaid.daemon.service;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.wearaid.array.Drive;
import org.wearaid.array.OpenMode;
import org.wearaid.daemon.member.Members;
import org.wearaid.daemon.member.Sighting;
import org.wearaid.daemon.metrics.Reading.Emulated;
import org.wearaid.daemon.smart.SmartPoller;
import org.wearaid.emu.EmulatedSsd;
import org.wearaid.emu.Timing;

/**
 * The drives that a daemon holds. Safe for all threads: the monitor guards the collections, and is
 * never held while a drive opens or closes. Each drive closes on a thread of its own, since closing
 * one that hangs blocks.
 */
final class OpenDrives implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(OpenDrives.class);
  private static final Duration CLOSE_PATIENCE = Duration.ofSeconds(10);

  private final List<Held> held = new ArrayList<>();
  private final List<Drive> onOffer = new ArrayList<>();
  private final List<Closing> closing = new ArrayList<>();
  private final Map<String, Sighting> known = new HashMap<>();
  private final List<String> skipped;
  private final OpenMode mode;
  private final Timing timing;
  private final Supplier<List<Path>> listed;
  private final DriveGauge gauge = new DriveGauge(SmartPoller.Schedule.SYSTEM);
  private @Nullable Double teccThreshold;
  private boolean isClosed;

  /** A drive that the volume was given, and what its path led to then. */
  record Held(Drive drive, @Nullable Sighting sighting) {
    String path() {
      return drive.path();
    }

    boolean isAt(@Nullable Sighting other) {
      return sighting != null && other != null && sighting.node().equals(other.node());
    }
  }

  private record Closing(Held held, CompletableFuture<@Nullable IOException> outcome) {}

  /** Gives a drive to the volume, or throws. */
  @FunctionalInterface
  interface Offer {
    void make(Drive drive) throws IOException;
  }

  /** Looks for members only where it has held one. */
  OpenDrives(Members members, OpenMode mode, Timing timing) {
    this(members, mode, timing, List::of);
  }

  /**
   * Takes over the members, and opens later drives as those were.
   *
   * @param listed the paths at which a new start would now look for members
   */
  OpenDrives(Members members, OpenMode mode, Timing timing, Supplier<List<Path>> listed) {
    this.skipped = members.skipped();
    this.mode = mode;
    this.timing = timing;
    this.listed = listed;
    for (Drive drive : members.drives()) {
      Sighting sighting = Sighting.of(Path.of(drive.path()));
      held.add(new Held(drive, sighting));
      gauge.add(held.getLast());
      remember(drive.path(), sighting);
    }
  }

  OpenMode mode() {
    return mode;
  }

  /** Knows a drive from before the volume is given it until it is closed. */
  DriveGauge gauge() {
    return gauge;
  }

  /** For every emulated SSD that is held, now or later; null leaves each its own. */
  synchronized void overrideTecc(@Nullable Double threshold) {
    teccThreshold = threshold;
    snapshot().drives().forEach(this::tune);
  }

  private synchronized void tune(Drive drive) {
    if (drive.device() instanceof EmulatedSsd ssd) {
      ssd.overrideTeccThreshold(teccThreshold);
    }
  }

  /** By path. May wait a moment for each. */
  Map<String, Emulated> emulated() {
    Map<String, Emulated> emulated = new HashMap<>();
    for (Drive drive : snapshot().drives()) {
      if (drive.device() instanceof EmulatedSsd ssd) {
        emulated.putIfAbsent(drive.path(), new Emulated(ssd.info(), ssd.teccThreshold()));
      }
    }
    return emulated;
  }

  /** May wait for a file system. */
  List<Path> listed() {
    return listed.get().stream().map(Path::toAbsolutePath).toList();
  }

  /** What is open now, and what was skipped at the start. Not the caller's to close. */
  synchronized Members snapshot() {
    List<Drive> drives = new ArrayList<>(held.stream().map(Held::drive).toList());
    drives.addAll(onOffer);
    return new Members(drives, skipped);
  }

  /** Leaves out a drive that is still on offer. */
  synchronized List<Held> held() {
    return List.copyOf(held);
  }

  /** Notes what a path leads to, and says whether that is news. Opening a drive notes it too. */
  synchronized boolean remember(String path, @Nullable Sighting sighting) {
    return !Objects.equals(
        sighting, sighting == null ? known.remove(path) : known.put(path, sighting));
  }

  synchronized boolean isKnown(String path, Sighting sighting) {
    return sighting.equals(known.get(path));
  }

  /** Opens a drive exclusively, and holds it unless the offer throws. */
  void offer(Path path, Offer offer) throws IOException {
    Sighting sighting = Sighting.of(path);
    awaitClosed(closings().stream().filter(each -> each.held().isAt(sighting)).toList());
    Held opened = new Held(Members.openDrive(path, mode, timing), sighting);
    boolean isTaken = false;
    try {
      admit(opened);
      offer.make(opened.drive());
      isTaken = true;
    } finally {
      awaitClosed(settle(opened, isTaken));
    }
  }

  private synchronized void admit(Held opened) throws IOException {
    if (isClosed) {
      throw new IOException("the daemon is stopping; start it again first");
    }
    onOffer.add(opened.drive());
    gauge.add(opened);
    tune(opened.drive());
    remember(opened.path(), opened.sighting());
  }

  private synchronized List<Closing> settle(Held opened, boolean isTaken) {
    onOffer.remove(opened.drive());
    if (isTaken && !isClosed) {
      held.add(opened);
      return List.of();
    }
    return List.of(startClosing(opened));
  }

  /** Starts to close a drive that the volume no longer uses, if it is still held. */
  synchronized void release(Held drive) {
    if (held.remove(drive)) {
      var _ = startClosing(drive);
    }
  }

  /** The same, and waits for a while, so that the drive is free unless it hangs. */
  void releaseAndWait(Held drive) {
    release(drive);
    awaitClosed(closings().stream().filter(each -> each.held().equals(drive)).toList());
  }

  private synchronized List<Closing> closings() {
    closing.removeIf(each -> each.outcome().isDone());
    return List.copyOf(closing);
  }

  private synchronized Closing startClosing(Held drive) {
    gauge.remove(drive);
    Closing started = new Closing(drive, new CompletableFuture<>());
    closing.removeIf(each -> each.outcome().isDone());
    closing.add(started);
    Thread.ofPlatform().daemon().name("close").start(() -> close(started));
    return started;
  }

  private static void close(Closing closing) {
    try {
      closing.held().drive().device().close();
      closing.outcome().complete(null);
    } catch (IOException e) {
      LOG.warn("Cannot close {}: {}", closing.held().path(), e.getMessage());
      closing.outcome().complete(e);
    }
  }

  private static void awaitClosed(List<Closing> closings) {
    awaitClosed(closings, CLOSE_PATIENCE);
  }

  private static void awaitClosed(List<Closing> closings, Duration patience) {
    CompletableFuture.allOf(
            closings.stream().map(Closing::outcome).toArray(CompletableFuture<?>[]::new))
        .completeOnTimeout(null, patience.toMillis(), TimeUnit.MILLISECONDS)
        .join();
    for (Closing each : closings) {
      if (!each.outcome().isDone()) {
        LOG.warn("{} does not answer, and stays open until it does", each.held().path());
      }
    }
  }

  synchronized boolean isClosed() {
    return isClosed;
  }

  /** Leaves a drive that hangs behind: the volume is closed by now, so nothing depends on it. */
  @Override
  public void close() throws IOException {
    close(CLOSE_PATIENCE);
  }

  void close(Duration patience) throws IOException {
    List<Closing> last;
    synchronized (this) {
      isClosed = true;
      last = new ArrayList<>(closings());
      held.forEach(drive -> last.add(startClosing(drive)));
      held.clear();
    }
    awaitClosed(last, patience);
    for (Closing each : last) {
      IOException failure = each.outcome().getNow(null);
      if (failure != null) {
        throw failure;
      }
    }
  }
}
