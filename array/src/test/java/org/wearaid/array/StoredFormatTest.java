package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.wearaid.array.format.Label;
import org.wearaid.erasure.Level;

class StoredFormatTest {
  @ParameterizedTest
  @EnumSource
  void arraysOfEveryFormatOpenWholeWithAnyMemberMissingAndTakeWrites(Level level)
      throws IOException {
    Fixture fixture = Fixture.of(level);
    for (int version = 1; version <= Label.FORMAT_VERSION; version++) {
      for (int absent = -1;
          absent < (level == Level.STRIPE ? 0 : fixture.memberCount());
          absent++) {
        Rig rig = new Rig(new World(1), level, fixture.memberCount(), Fixture.GEOMETRY);
        byte[] content = fixture.load(version, rig);
        assertThat(Fixture.hasMuchToReplay(rig)).isTrue();
        rig.openWithout(absent);
        assertThat(rig.readAll()).isEqualTo(content);
        rig.churn(content, 1000);
        assertThat(rig.readAll()).isEqualTo(content);
        assertThat(rig.volume.status().members()).allMatch(member -> member.readErrors() == 0);
      }
    }
  }
}
