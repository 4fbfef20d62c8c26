package org.wearaid.array;

import static org.wearaid.array.SectorModel.SECTOR_BYTES;

import java.io.IOException;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import org.wearaid.block.NoSpaceException;

/**
 * One of several connections. NBD does not order them, so each changes only its own stretches of
 * sectors, which share pages with the others'. It reads anywhere, and its flush covers them all.
 */
final class SoakClient {
  static final int CONNECTIONS = 6;
  private static final int STRETCH_SECTORS = 101;

  /** What the clients of one opening share. The model is guarded by its own monitor. */
  static final class Crowd {
    final LongAdder requests = new LongAdder();
    volatile boolean stopping;
    volatile boolean noSpaceIsExpected;

    /** Odd during an outage. A request that overlaps one may fail. */
    final AtomicInteger outages = new AtomicInteger();
  }

  private final World world;
  private final SectorModel model;
  private final Crowd crowd;
  private final int number;
  private final SplittableRandom random;
  private final int flushesPerThousand;

  SoakClient(World world, SectorModel model, Crowd crowd, int number) {
    this.world = world;
    this.model = model;
    this.crowd = crowd;
    this.number = number;
    this.random = world.random.split();
    this.flushesPerThousand = new int[] {0, 2, 20, 100}[random.nextInt(4)];
  }

  void run(Path socket) {
    try (Libnbd server = new Libnbd(socket)) {
      while (!crowd.stopping) {
        int outages = crowd.outages.get();
        try {
          request(server);
          crowd.requests.increment();
        } catch (NoSpaceException e) {
          PowerCutRun.require(crowd.noSpaceIsExpected, e);
          world.runFor(10);
        } catch (IOException e) {
          if (outages % 2 == 0 && outages == crowd.outages.get()) {
            throw e;
          }
          world.runFor(10);
        }
      }
    } catch (IOException e) {
      if (!world.isCut()) {
        throw new AssertionError("a request failed", e);
      }
    }
  }

  private void request(Libnbd server) throws IOException {
    int dice = random.nextInt(1000);
    int rounds = model.sectorCount() / STRETCH_SECTORS / CONNECTIONS;
    int owner = dice >= 700 ? random.nextInt(CONNECTIONS) : number;
    int skipped = random.nextInt(STRETCH_SECTORS);
    int round = random.nextInt(random.nextBoolean() ? rounds : 1 + rounds / 16);
    int first = (round * CONNECTIONS + owner) * STRETCH_SECTORS + skipped;
    int count = random.nextInt(1, STRETCH_SECTORS - skipped + 1);
    long offsetBytes = (long) first * SECTOR_BYTES;
    byte[] data = new byte[count * SECTOR_BYTES];

    Runnable outcome;
    if (dice < flushesPerThousand) {
      outcome = inModel(model::startFlush);
      server.flush();
    } else if (dice >= 700) {
      outcome = inModel(() -> model.startRead(first, data));
      server.read(offsetBytes, data);
    } else if (dice >= 670) {
      int change = inModel(() -> model.startZeroing(first, count));
      outcome = () -> model.acknowledge(change, first, count);
      server.zero(offsetBytes, data.length, random.nextBoolean());
    } else {
      int change = inModel(() -> model.startWrite(first, data));
      outcome = () -> model.acknowledge(change, first, count);
      server.write(offsetBytes, data);
    }
    synchronized (model) {
      outcome.run();
    }
  }

  private <T> T inModel(Supplier<T> step) {
    synchronized (model) {
      return step.get();
    }
  }
}
