package org.wearaid.daemon.service;

import java.io.IOException;
import java.util.Map;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.wearaid.array.Volume;
import org.wearaid.daemon.setting.Setting;

/** Gives an array the settings that its configuration names, as {@code set} would. */
final class ConfiguredSettings {
  private static final Logger LOG = LoggerFactory.getLogger(ConfiguredSettings.class);

  private ConfiguredSettings() {}

  /** Writes only what differs. An array that cannot take a setting is served all the same. */
  static void apply(Map<Setting, String> settings, Volume volume) {
    new TreeMap<>(settings).forEach((setting, value) -> apply(setting, value, volume));
  }

  private static void apply(Setting setting, String value, Volume volume) {
    String old = setting.valueIn(volume.upkeep().settings());
    if (old.equals(value)) {
      return;
    }
    try {
      volume.configure(current -> setting.apply(current, value));
      LOG.info("The configuration changed {} from {} to {}", setting.key(), old, value);
    } catch (IOException e) {
      LOG.warn("Cannot change {} from {} to {}: {}", setting.key(), old, value, e.getMessage());
    }
  }
}
