package org.wearaid.array.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.wearaid.array.format.WearHistory.Load;
import org.wearaid.array.format.WearHistory.Mark;
import org.wearaid.array.format.WearHistory.OfMember;
import org.wearaid.array.format.WearHistory.Slope;
import org.wearaid.array.format.WearHistory.Told;
import org.wearaid.model.wear.WearSource;

class WearHistoryTest {
  private static final WearHistory HISTORY =
      new WearHistory(
          new Load(1, 2, 3),
          List.of(
              new OfMember(4, 5, 6, null, Slope.NONE),
              new OfMember(
                  7,
                  8,
                  0,
                  new Told(WearSource.SMART, new Mark(9, 0.5), 0.01, 10, 11),
                  new Slope(1e-9, new Mark(12, 0.25), new Mark(13, 0.375)))));

  /** Field by field, as docs/format.md has it. */
  private static ByteBuffer stored() {
    ByteBuffer out = ByteBuffer.allocate(158).order(ByteOrder.LITTLE_ENDIAN);
    out.putShort((short) 1).putShort((short) 2).putDouble(1).putDouble(2).putDouble(3);
    out.putLong(4).putLong(5).putLong(6).put((byte) 0);
    out.putLong(7).putLong(8).putLong(0).put((byte) 2);
    out.putLong(9).putDouble(0.5).putDouble(0.01).putLong(10).putLong(11);
    return out.putDouble(1e-9).putLong(12).putDouble(0.25).putLong(13).putDouble(0.375).flip();
  }

  @Test
  void isStoredAsDocumented() {
    ByteBuffer out = ByteBuffer.allocate(HISTORY.bytes()).order(ByteOrder.LITTLE_ENDIAN);
    HISTORY.put(out);
    assertThat(out.array()).isEqualTo(stored().array());
    assertThat(WearHistory.get(stored())).isEqualTo(HISTORY);
  }

  @Test
  void laterVersionIsPassedOver() {
    assertThat(WearHistory.get(stored().putShort(0, (short) 2))).isEqualTo(WearHistory.NONE);
  }

  @Test
  void figureThatIsNoNumberIsRefused() {
    assertThatThrownBy(() -> WearHistory.get(stored().putDouble(4, Double.NaN)))
        .isInstanceOf(IllegalArgumentException.class);
  }
}
