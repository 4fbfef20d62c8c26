package org.wearaid.daemon.cli;

import java.util.List;

/** The commands that check and mend an array. */
final class RepairCommands {
  private RepairCommands() {}

  /** Picocli commands, as classes or instances, in the order in which help lists them. */
  static List<Object> all() {
    return List.of(
        new ScrubCommand(),
        new ReplaceCommand(),
        new FailCommand(),
        new AddSpareCommand(),
        new AddCacheCommand(),
        new RemoveCacheCommand(),
        new AbandonCacheCommand(),
        new SetCommand(),
        new CheckCommand(),
        new RepairCommand());
  }
}
