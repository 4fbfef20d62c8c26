package org.wearaid.array;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.wearaid.array.PowerCutRun.Event;
import org.wearaid.array.format.Geometry;
import org.wearaid.erasure.Level;
import org.wearaid.nbd.Endpoint;
import org.wearaid.nbd.NbdServer;

/** The life of a {@link PowerCutRun}, on real threads and behind the NBD server. */
final class SoakRun {
  private static final Geometry GEOMETRY = new Geometry(64, 40, 32, 12);

  private final ThreadedWorld world;
  private final SplittableRandom random;
  private final Path socket;
  private final Consumer<Event> count;
  private final Rig rig;
  private final Mishaps mishaps;
  private final CacheMishaps caches;
  private final SectorModel model;
  private long requests;

  SoakRun(ThreadedWorld world, Level level, boolean hasCache, Path socket, Consumer<Event> count)
      throws IOException {
    this.world = world;
    this.random = world.random;
    this.socket = socket;
    this.count = count;
    this.rig = new Rig(world, level, PowerCutRun.memberCount(level, random), GEOMETRY);
    rig.settings = Settings.DEFAULT.withMemberTimeout(Duration.ofSeconds(2));
    rig.create(0.4);
    this.mishaps = new Mishaps(rig, count, _ -> {});
    this.caches = hasCache ? new CacheMishaps(rig, count) : null;
    this.model = new SectorModel(rig.created.sizeBytes());
  }

  /** Returns how many requests were answered and checked. */
  long run(Duration length) throws IOException {
    while (world.nanoTime() < length.toNanos()) {
      world.cutAfter(random.nextInt(4) == 0 ? random.nextInt(1, 400) : Long.MAX_VALUE);
      if (open(OpenMode.READ_WRITE)) {
        serve();
      } else {
        count.accept(Event.IN_RECOVERY);
        cutPower();
      }
    }
    world.cutAfter(Long.MAX_VALUE);
    open(mishaps::allDrives, OpenMode.READ_WRITE);
    mishaps.end();
    PowerCutRun.require(open(OpenMode.READ_ONLY), "the last opening failed");
    rig.close();
    return requests;
  }

  /** Checks the whole volume. Returns false if the power went first. */
  private boolean open(OpenMode mode) throws IOException {
    world.shuffleMapCache();
    try {
      open(mishaps::drivesAtStart, mode);
    } catch (IOException e) {
      if (!world.isCut()) {
        throw e;
      }
    }
    world.cutAfter(Long.MAX_VALUE);
    if (world.isCut()) {
      return false;
    }
    model.recover(rig.readAll());
    mishaps.observe();
    return true;
  }

  private void open(Supplier<List<Drive>> members, OpenMode mode) throws IOException {
    if (caches == null) {
      rig.open(members.get(), mode);
    } else {
      caches.open(members, mode);
    }
  }

  private void serve() throws IOException {
    SoakClient.Crowd crowd = new SoakClient.Crowd();
    List<CompletableFuture<Void>> clients = new ArrayList<>();
    boolean cuts = random.nextInt(6) != 0;
    try (NbdServer _ = NbdServer.start(new Endpoint.Unix(socket), "test", rig.volume)) {
      for (int number = 0; number < SoakClient.CONNECTIONS; number++) {
        SoakClient client = new SoakClient(world, model, crowd, number);
        clients.add(
            CompletableFuture.runAsync(() -> client.run(socket), Thread.ofPlatform()::start));
      }
      try {
        while (random.nextInt(60) != 0 && clients.stream().noneMatch(CompletableFuture::isDone)) {
          world.runFor(random.nextInt(60));
          interfere(crowd);
        }
        mishaps.observe();
        if (cuts) {
          if (!rig.volume.upkeep().rebuilds().isEmpty()) {
            count.accept(Event.IN_REBUILD);
          }
          if (caches != null) {
            caches.interrupted().forEach(count);
          }
          world.cut();
        }
      } finally {
        crowd.stopping = true;
      }
      clients.forEach(world::await);
    }
    requests += crowd.requests.sum();
    if (cuts) {
      cutPower();
    } else {
      stop();
    }
  }

  private void interfere(SoakClient.Crowd crowd) {
    int dice = random.nextInt(100);
    if (dice < 60) {
      mishaps.strike();
    } else if (dice == 60) {
      crowd.noSpaceIsExpected = true;
      mishaps.fillADrive();
    } else if (dice < 63 && !crowd.noSpaceIsExpected && mishaps.hidesNothing()) {
      outage(crowd);
    } else if (dice < 78 && caches != null) {
      caches.strike();
    } else {
      mishaps.makeRoom();
    }
  }

  private void outage(SoakClient.Crowd crowd) {
    mishaps.beginOutage();
    crowd.outages.incrementAndGet();
    FailingRequests outage =
        new FailingRequests(caches == null ? rig.drives : caches.drivesForOutage(), random, true);
    world.runFor(random.nextInt(1500));
    outage.end();
    if (caches != null) {
      caches.outlastOutage();
    }
    mishaps.endOutage();
    crowd.outages.incrementAndGet();
    count.accept(Event.OUTAGE_OUTLIVED);
  }

  private void cutPower() {
    count.accept(Event.POWER_CUT);
    rig.cutPower();
  }

  private void stop() throws IOException {
    mishaps.makeRoomAndAwaitIt();
    Runnable flushed = model.startFlush();
    rig.close();
    flushed.run();
    rig.kill();
    count.accept(Event.CLEAN_STOP);
  }
}
