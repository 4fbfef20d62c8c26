package org.wearaid.emu;

import static org.wearaid.emu.Superblocks.COLD;
import static org.wearaid.emu.Superblocks.HOT;
import static org.wearaid.emu.Superblocks.NONE;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Firmware;
import org.wearaid.emu.spec.Separation;
import org.wearaid.model.amplification.CleaningPolicy;

/**
 * Empties superblocks: to make room, to level wear, or when told to.
 *
 * <p>{@link DriveSpec} guarantees that some sealed superblock holds garbage whenever room is short,
 * so making room ends. Owned by whoever owns the {@link Ftl}.
 */
final class Cleaner {
  private final Firmware firmware;
  private final int reserve;
  private final Superblocks superblocks;
  private final PageMap map;
  private final Frontiers frontiers;
  private final PageReader reader;
  private final Heat heat;
  private final Ledger ledger;
  private final boolean movesInRuns;
  private final MemorySegment moving = Backing.newPage();

  Cleaner(
      Firmware firmware,
      Superblocks superblocks,
      PageMap map,
      Frontiers frontiers,
      PageReader reader,
      Heat heat,
      Ledger ledger,
      boolean hasPayloads) {
    this.firmware = firmware;
    reserve = firmware.reservedSuperblocks();
    this.superblocks = superblocks;
    this.map = map;
    this.frontiers = frontiers;
    this.reader = reader;
    this.heat = heat;
    this.ledger = ledger;
    movesInRuns = !hasPayloads && firmware.separation() == Separation.OFF;
  }

  /** Cleans until the area can take a page without touching the reserve. */
  void makeRoom(int area) throws IOException {
    if (frontiers.isOpen(area) && superblocks.freeCount() >= reserve) {
      return;
    }
    restoreReserve();
    levelWear();
    restoreReserve();
    while (!frontiers.isOpen(area)) {
      int victim =
          superblocks.freeCount() == reserve ? sparing(chooseVictim()) : victimOverShare(area);
      if (victim == NONE) {
        return;
      }
      evacuate(victim, Counter.CLEANING_PAGES);
      restoreReserve();
    }
  }

  /** Rewrites the live pages of a superblock, which may be open. */
  void refresh(int superblock) throws IOException {
    long sequence = superblocks.sequence(superblock);
    restoreReserve();
    if (!superblocks.isFree(superblock) && superblocks.sequence(superblock) == sequence) {
      frontiers.seal(superblock);
      evacuate(superblock, Counter.REFRESH_PAGES);
    }
  }

  /** The share of the extra flash that an area's garbage takes. */
  double extraFlashShare(int area) {
    return (double) survey().garbagePages(area) / extraPages();
  }

  private void restoreReserve() throws IOException {
    while (superblocks.freeCount() < reserve) {
      evacuate(chooseVictim(), Counter.CLEANING_PAGES);
    }
  }

  /**
   * Gives the next free superblock a rest, under data that has lain still for one and a half passes
   * over the flash. A log's data lives for about one. To move that would speed up the passes, and
   * so make more of it look still.
   */
  private void levelWear() throws IOException {
    int next = superblocks.leastWornFree();
    int laggard = superblocks.leastWornOlderThan(superblocks.count() * 3L / 2);
    if (firmware.wearGap() > 0
        && laggard != NONE
        && superblocks.cycles(next) - superblocks.cycles(laggard) > firmware.wearGap()) {
      evacuate(laggard, Counter.WEAR_LEVELLING_PAGES);
    }
  }

  /**
   * Passes over a victim that is more than two wear gaps ahead of the mean, if another has garbage.
   * Where no data lies still, nothing else holds back the superblocks that hot pages keep emptying.
   */
  private int sparing(int victim) {
    long mostCycles = (long) superblocks.meanCycles() + 2L * firmware.wearGap();
    if (firmware.wearGap() == 0 || superblocks.cycles(victim) <= mostCycles) {
      return victim;
    }
    int other = new Survey(superblocks, map, firmware.cleaning(), mostCycles).bestVictim();
    return other == NONE ? victim : other;
  }

  /**
   * Cleans the area that holds more than its share of the garbage. As this happens only when room
   * is short, each area grows into what refresh frees in the other: Park, Eqs. 21 and 22.
   */
  private int chooseVictim() {
    if (superblocks.freeCount() == 0) {
      // The backing failed in mid-move. The rest of that victim fits, and so does any emptier one.
      return new Survey(superblocks, map, CleaningPolicy.GREEDY).bestVictim();
    }
    Survey survey = survey();
    long hot = survey.garbagePages(HOT);
    long cold = survey.garbagePages(COLD);
    boolean hotIsOver = cold == 0 || (hot > 0 && hot > hotShare(survey) * (hot + cold));
    return survey.victim(hotIsOver ? HOT : COLD);
  }

  /** Without tuning, an area keeps to its share even while superblocks lie free. */
  private int victimOverShare(int area) {
    if (firmware.separation() != Separation.FIXED) {
      return NONE;
    }
    Survey survey = survey();
    double share = area == HOT ? hotShare(survey) : 1 - hotShare(survey);
    return survey.garbagePages(area) > share * extraPages() ? survey.victim(area) : NONE;
  }

  private Survey survey() {
    return new Survey(superblocks, map, firmware.cleaning());
  }

  private double hotShare(Survey survey) {
    return heat.bestHotShare(survey.livePages(HOT), extraPages());
  }

  private long extraPages() {
    return (superblocks.count() - reserve - 1L) * superblocks.dataPages() - map.livePages();
  }

  private void evacuate(int victim, Counter cause) throws IOException {
    int[] locations = map.liveLocations(victim);
    int next = 0;
    while (next < locations.length) {
      if (movesInRuns) {
        next += moveRun(locations, next, cause);
      }
      move(locations[next++], cause);
    }
    frontiers.recycle(victim);
  }

  /** A page that cannot be read is carried forward as lost, never as zeroes. */
  private void move(int location, Counter cause) throws IOException {
    int page = map.pageAt(location);
    if (reader.read(location, moving) == Flash.UNCORRECTABLE) {
      map.set(page, PageMap.LOST);
      ledger.add(Counter.LOST_PAGES, 1);
    } else {
      map.move(page, location, frontiers.append(moving, heat.areaOf(page), cause));
    }
  }

  /**
   * Does what {@link #move} would for as many pages as need no decision, one table at a time, and
   * returns how many. It stops before an unreadable page, a frontier's end, and the last location.
   */
  private int moveRun(int[] locations, int from, Counter cause) {
    int most = Math.min(locations.length - 1 - from, frontiers.plainRoom(COLD));
    int count = reader.readRun(locations, from, most);
    if (count > 0) {
      map.moveRun(locations, from, count, frontiers.appendRun(count, COLD, cause));
    }
    return count;
  }
}
