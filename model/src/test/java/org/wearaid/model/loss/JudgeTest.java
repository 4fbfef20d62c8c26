package org.wearaid.model.loss;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wearaid.model.level.Redundancy;

/** Faults are written as a kind (chip, block or page), a member and a row, such as b1:64. */
class JudgeTest {
  @ParameterizedTest
  @CsvSource({
    "RAID5, c0 p1:5, CHIP_PAGE, 1",
    "PMDS, c0 p1:5, , 0",
    "PMDS, c0 p1:5 p2:7, CHIP_PAGE, 1",
    "PMDS, c0 p1:3 p1:4, , 0",
    "RAID5, c0 b1:64, CHIP_BLOCK, 16",
    "PMDS, c0 b1:64, CHIP_BLOCK, 16",
    "RAID6, c0 b1:64, , 0",
    "RAID5, c0 b0:64, , 0",
    "RAID6, c0 b1:64 p2:127, CHIP_BLOCK_PAGE, 1",
    "RAID6, c0 b1:64 p2:128, , 0",
    "RAID5, b1:0 b2:0, BLOCK, 16",
    "RAID5, b1:0 p2:9, BLOCK_PAGE, 1",
    "PMDS, b1:0 p2:9, , 0",
    "RAID5, p1:9 p2:9, PAGE, 1",
    "RAID5, p1:9 p2:10, , 0",
    "RAID6, p1:9 p2:9 p3:9, PAGE, 1",
    "MIRROR, c0 b4:0 b1:64, CHIP_BLOCK, 16"
  })
  void faultsCostTheStripesInWhichTheyMeet(
      Redundancy level, String faults, Cause cause, long stripes) {
    Damage damage = judge(level, 1, Vertical.NONE, faults);
    assertThat(damage.stripes).isEqualTo(cause == null ? Map.of() : Map.of(cause, stripes));
    assertThat(damage.events).isEqualTo(cause == null ? Map.of() : Map.of(cause, 1L));
  }

  /** A column of 8,192 rows has 64 vertical stripes. */
  @ParameterizedTest
  @CsvSource({
    "1, 1, c0 b1:64, 0",
    "1, 1, c0 b1:64 p1:1000, 2",
    "1, 1, c0 b1:64 b1:128, 32",
    "1, 1, c0 b1:64 b1:8192, 0",
    "2, 1, c0 b1:64 b1:128, 0",
    "2, 2, c0 b1:0, 0",
    "2, 8, c0 b1:0, 64"
  })
  void verticalParityRestoresAsManyPagesAsAStripeHasParities(
      int parities, int interleave, String faults, long stripes) {
    Damage damage = judge(Redundancy.RAID5, interleave, new Vertical(parities, 8192, 64), faults);
    assertThat(damage.stripes.values().stream().mapToLong(count -> count).sum()).isEqualTo(stripes);
  }

  private static Damage judge(Redundancy level, int interleave, Vertical vertical, String text) {
    Faults faults = new Faults();
    int down = 0;
    for (String fault : text.split(" ", -1)) {
      int member = fault.charAt(1) - '0';
      if (fault.startsWith("c")) {
        down |= 1 << member;
      } else {
        faults.add(member, Long.parseLong(fault.substring(3)), fault.startsWith("b"));
      }
    }
    faults.sortByRow();
    Damage damage = new Damage();
    new Judge(new Shape(level, 8, 1L << 30, 1, 4, 64, interleave), vertical)
        .inspect(faults, down, 0, damage);
    return damage;
  }
}
