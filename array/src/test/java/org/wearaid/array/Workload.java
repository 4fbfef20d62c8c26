package org.wearaid.array;

import static org.wearaid.array.SectorModel.SECTOR_BYTES;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.SplittableRandom;
import org.wearaid.array.ArrayStatus.MemberState;
import org.wearaid.array.format.Label;
import org.wearaid.block.Completion;
import org.wearaid.block.NoSpaceException;

/** A client with a character drawn from the seed, whose every request is checked by the model. */
final class Workload {
  private static final int PAGE_SECTORS = 8;

  private final Rig rig;
  private final SectorModel model;
  private final SplittableRandom random;
  private final int depth;
  private final double flushShare;
  private final double zeroShare;
  private final double unalignedShare;
  private final int longestSectors;
  private final int hotSectors;
  private int inFlight;
  private AssertionError violation;
  boolean noSpaceIsExpected;
  boolean errorsAreExpected;

  Workload(Rig rig, SectorModel model) {
    this.rig = rig;
    this.model = model;
    this.random = rig.world.random;
    this.depth = 1 << random.nextInt(5);
    this.flushShare = new double[] {0, 0.03, 0.1, 0.4}[random.nextInt(4)];
    this.zeroShare = new double[] {0, 0, 0.02, 0.2}[random.nextInt(4)];
    this.unalignedShare = random.nextInt(3) / 4.0;
    this.longestSectors = PAGE_SECTORS << (2 * random.nextInt(3));
    this.hotSectors = Math.max(PAGE_SECTORS, model.sectorCount() >> (3 * random.nextInt(3)));
  }

  /** Starts a request if there is room for one, and lets the world go on. */
  void step() {
    if (inFlight == depth) {
      rig.world.runUntil(() -> inFlight < depth);
    }
    start();
    rig.world.step();
    verify();
  }

  /** Starts requests while there is room, and waits for none. */
  void startSome() {
    for (int left = 2 * depth; left > 0 && inFlight < depth; left--) {
      start();
    }
    verify();
  }

  void drain() {
    rig.world.runUntil(() -> inFlight == 0);
    verify();
  }

  /** Throws what a completion found, which a future in the engine might have swallowed. */
  void verify() {
    if (violation != null) {
      throw violation;
    }
  }

  private void start() {
    inFlight++;
    if (random.nextDouble() < flushShare) {
      Runnable flushed = model.startFlush();
      // With a cache, a member may fail after the array's own flush and before the client's ends.
      List<ArrayStatus.Member> before =
          rig.volume.cache() == null ? null : rig.volume.status().members();
      rig.volume.flush(
          then(
              () -> {
                flushed.run();
                checkFailuresAreInTheLabels(before);
              },
              true));
      return;
    }
    int unit = random.nextDouble() < unalignedShare ? 1 : PAGE_SECTORS;
    int first =
        random.nextInt(random.nextInt(8) == 0 ? model.sectorCount() : hotSectors) / unit * unit;
    int count =
        Math.min(model.sectorCount() - first, unit * random.nextInt(1, longestSectors / unit + 1));
    long offsetBytes = (long) first * SECTOR_BYTES;
    if (random.nextDouble() < zeroShare) {
      int change = model.startZeroing(first, count);
      Completion done = then(() -> model.acknowledge(change, first, count), true);
      rig.volume.writeZeroes(offsetBytes, (long) count * SECTOR_BYTES, random.nextBoolean(), done);
      return;
    }
    byte[] data = new byte[count * SECTOR_BYTES];
    MemorySegment buffer = MemorySegment.ofArray(data);
    if (random.nextInt(4) == 0) {
      rig.volume.read(offsetBytes, buffer, then(model.startRead(first, data), false));
    } else {
      int change = model.startWrite(first, data);
      rig.volume.write(
          offsetBytes, buffer, then(() -> model.acknowledge(change, first, count), true));
    }
  }

  private void checkFailuresAreInTheLabels(List<ArrayStatus.Member> before) {
    List<ArrayStatus.Member> members = rig.volume.status().members();
    for (ArrayStatus.Member failed : before == null ? members : before) {
      for (ArrayStatus.Member survivor : members) {
        if (failed.state() == MemberState.FAILED
            && survivor.state() == MemberState.ACTIVE
            && countsOn(rig.durableLabel(Rig.indexOf(survivor)), failed.slot())
            && members.get(failed.slot()).state() == MemberState.FAILED
            && members.get(failed.slot()).path().equals(failed.path())
            && !wasJustDroppedOverVerticalParity()) {
          throw new AssertionError("a flush completed before " + failed + " was in the labels");
        }
      }
    }
  }

  /** That can come between a flush's end and its completion, and the member has not missed it. */
  private boolean wasJustDroppedOverVerticalParity() {
    return rig.volume.upkeep().events().getLast().text().contains("vertical parity could not be");
  }

  /** A survivor that has been overwritten has no label at all. */
  private static boolean countsOn(Label label, int slot) {
    return label != null && label.roster().get(slot).active();
  }

  private Completion then(Runnable onSuccess, boolean needsSpace) {
    return failure -> {
      inFlight--;
      try {
        if (failure == null) {
          onSuccess.run();
        } else if (!excuses(failure, needsSpace)) {
          throw new AssertionError("a request failed", failure);
        }
      } catch (AssertionError e) {
        violation = e;
      }
    };
  }

  private boolean excuses(IOException failure, boolean needsSpace) {
    return errorsAreExpected
        || (needsSpace && noSpaceIsExpected && failure instanceof NoSpaceException);
  }
}
