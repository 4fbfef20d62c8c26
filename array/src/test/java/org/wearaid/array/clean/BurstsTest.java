package org.wearaid.array.clean;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.Layout;
import org.wearaid.array.log.Room;
import org.wearaid.erasure.Level;

class BurstsTest {
  private final Room room = roomOf(1L << 40);
  private final Bursts bursts = new Bursts(room);

  private static Room roomOf(long memberBytes) {
    return Room.of(Geometry.forMember(memberBytes), Layout.of(Level.RAID6, 6), 1000);
  }

  @Test
  void spareSegmentsSwingAroundTheHeadroom() {
    assertThat(room.headroom()).isEqualTo(16);
    for (int round = 0; round < 2; round++) {
      assertThat(IntStream.iterate(24, spare -> spare - 1).filter(bursts::wantVictim).findFirst())
          .hasValue(7);
      assertThat(IntStream.range(7, 99).dropWhile(bursts::wantVictim).findFirst()).hasValue(24);
    }
  }

  @Test
  void poorVictimEndsBurstOnlyOnceTheHeadroomIsBack() {
    int poor = room.segmentPages() / 10;
    assertThat(bursts.wantVictim(0)).isTrue();
    assertThat(bursts.endAt(15, poor)).isFalse();
    assertThat(bursts.endAt(16, 2 * poor)).isFalse();
    assertThat(bursts.endAt(16, poor)).isTrue();
    assertThat(bursts.wantVictim(15)).isFalse();
  }

  @Test
  void smallestArrayHasNoRoomForBursts() {
    Bursts small = new Bursts(roomOf(Geometry.SMALLEST_MEMBER_BYTES));
    assertThat(small.wantVictim(1)).isTrue();
    assertThat(small.wantVictim(2)).isFalse();
  }
}
