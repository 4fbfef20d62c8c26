package org.wearaid.model.loss;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Predicate;

/** The fates from which an array's drives are drawn: Kishani, section IV-C. */
public record DrivePool(List<Fate> fates) {
  /** As in Table VIII. */
  public static final int SIZE = 10_000;

  /** Table VIII: of the bad chips, those that follow on many bad blocks. */
  private static final int RUINED_PERCENT = 67;

  /**
   * The rows of Table VIII.
   *
   * @param medianBlocks among the drives with bad blocks; likewise the mean
   * @param ruined drives with a bad chip, of which over 5% of the blocks failed
   */
  public record Census(
      int drives,
      int withBadBlocks,
      int medianBlocks,
      double meanBlocks,
      int withBadChip,
      int ruined,
      int withOnlyBadChip) {}

  public DrivePool {
    fates = List.copyOf(fates);
    if (fates.isEmpty()) {
      throw new IllegalArgumentException("a pool needs a drive");
    }
  }

  /** Each drive's count is drawn from its own slice of the distribution, so seeds differ little. */
  public static DrivePool of(FieldModel model, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int chips = (int) Math.round(model.chipShare() * SIZE);
    int withBlocks = (int) Math.round(model.blockShare() * SIZE);
    int ruined = chips * RUINED_PERCENT / 100;
    BlockCounts counts = new BlockCounts(model, (double) ruined / withBlocks);
    List<Fate> fates = new ArrayList<>();
    for (int i = 0; i < ruined; i++) {
      fates.add(new Fate(true, counts.ruined((i + random.nextDouble()) / ruined)));
    }
    int sound = withBlocks - ruined;
    int chipsLeft = chips - ruined;
    for (int i = 0; i < SIZE - ruined; i++) {
      boolean badChip = random.nextInt(SIZE - ruined - i) < chipsLeft;
      chipsLeft -= badChip ? 1 : 0;
      fates.add(new Fate(badChip, i < sound ? counts.sound((i + random.nextDouble()) / sound) : 0));
    }
    return new DrivePool(fates);
  }

  Fate draw(SplittableRandom random) {
    return fates.get(random.nextInt(fates.size()));
  }

  public Census census() {
    int[] counts = fates.stream().mapToInt(Fate::badBlocks).filter(n -> n > 0).sorted().toArray();
    return new Census(
        fates.size(),
        counts.length,
        counts.length == 0 ? 0 : counts[counts.length / 2],
        Arrays.stream(counts).average().orElse(0),
        count(Fate::badChip),
        count(Fate::isRuined),
        count(fate -> fate.badChip() && fate.badBlocks() == 0));
  }

  private int count(Predicate<Fate> kind) {
    return (int) fates.stream().filter(kind).count();
  }
}
