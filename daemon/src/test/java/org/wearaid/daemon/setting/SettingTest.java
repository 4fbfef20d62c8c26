package org.wearaid.daemon.setting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wearaid.array.Settings;

class SettingTest {
  @ParameterizedTest
  @CsvSource({
    "scrub-interval, 14d, 2w",
    "scrub-interval, 1.5D, 36h",
    "scrub-interval, OFF, off",
    "member-timeout, 90s, 90s",
    "member-timeout, 1.25s, 1.25s",
    "repair-share, 0.075, 7.5%",
    "repair-share, 100%, 100%"
  })
  void aValueIsShownInAFormThatSetsItAgain(String key, String value, String shown) {
    Setting setting = Setting.named(key);
    Settings changed = setting.apply(Settings.DEFAULT, value);
    assertThat(setting.valueIn(changed)).isEqualTo(shown);
    assertThat(setting.apply(Settings.DEFAULT, shown)).isEqualTo(changed);
    assertThat(setting.apply(changed, setting.valueIn(Settings.DEFAULT)))
        .isEqualTo(Settings.DEFAULT);
  }

  @ParameterizedTest
  @CsvSource({
    "scrub-interval, 30, or off",
    "member-timeout, 0s, from 1s",
    "repair-share, off, like 20%",
    "repair-share, 101%, to 100%",
    "fsi, 30d, not in this release",
    "scrub, 30d, 'scrub-interval, member-timeout'"
  })
  void wrongInputNamesTheKeyAndTheRemedy(String key, String value, String remedy) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Setting.named(key).apply(Settings.DEFAULT, value))
        .withMessageContainingAll(key, remedy);
  }
}
