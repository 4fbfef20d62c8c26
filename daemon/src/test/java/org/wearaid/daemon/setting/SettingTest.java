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
    "repair-share, 100%, 100%",
    "fsi, 30D, 30d",
    "fsi-control, Open, open",
    "dummy-pattern, repeat-last, repeat-last",
    "dummy-limit, 350%, 350%",
    "slowdown-limit, 2.50x, 2.5",
    "slowdown-limit, 1000, 1000",
    "slowdown-limit, Unlimited, unlimited",
    "endurance, 600 TBW, 600TB",
    "endurance, 1.2pb, 1200TB",
    "endurance, 1.5T, 1536GiB",
    "endurance, 100000001, 100000001",
    "retention, IMMEDIATE, immediate",
    "vertical-parities, 1, 1",
    "rewrite-threshold, 65535, 65535",
    "rewrite-threshold, off, off",
    "tecc-threshold, 0, 0%",
    "cache-admit, LRU, lru",
    "cache-admit, 'split:20%,1', 'split:0.2,1'",
    "cache-admit, size:64k, size:64KiB",
    "cache-admit, hotness:2, hotness:2",
    "cache-mode, Write-Through, write-through",
    "cache-latency, 250us, 0.25ms",
    "tecc-threshold, 100%, 100%"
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
    "cache-admit, fifo, 'lru, probability, size, hotness, split'",
    "cache-admit, split:30, like 0.3",
    "cache-admit, size:, like 512",
    "cache-mode, write-back, unsafe-write-back",
    "cache-latency, 0.4, like 0.4ms",
    "cache-latency, 0us, from 1us",
    "fsi, 20%, like 90s",
    "fsi-control, auto, 'closed, open'",
    "dummy-pattern, random, 'random-page, repeat-last'",
    "dummy-limit, 2, like 20%",
    "dummy-limit, 0%, from 1%",
    "slowdown-limit, off, 1 never to slow writes",
    "slowdown-limit, 0.5, from 1 to 1000",
    "endurance, 600, from 64M",
    "endurance, 1DWPD, like 600TB",
    "retention, off, 'none, scrub, incremental, immediate'",
    "vertical-parities, 3, 1 or 2",
    "rewrite-threshold, 0, or off",
    "rewrite-threshold, 99999999999, or off",
    "tecc-threshold, 70, or own",
    "tecc-threshold, 101%, to 100%",
    "scrub, 30d, 'scrub-interval, member-timeout'"
  })
  void wrongInputNamesTheKeyAndTheRemedy(String key, String value, String remedy) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Setting.named(key).apply(Settings.DEFAULT, value))
        .withMessageContainingAll(key, remedy);
  }
}
