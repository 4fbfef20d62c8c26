package org.wearaid.array.member;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.wearaid.block.Clock;

/** What an operator should know of: told to the log, and the latest kept. For all threads. */
public final class Events {
  private static final Logger LOG = LoggerFactory.getLogger(Events.class);
  private static final int MOST_KEPT = 32;

  /** One thing that happened. */
  public record Event(long timeMillis, boolean isTrouble, String text) {}

  private final Clock clock;
  private final Queue<Event> latest = new ArrayDeque<>();

  private volatile String prefix = "";

  Events(Clock clock) {
    this.clock = clock;
  }

  /** What is put before each, to tell this array from another in the same process. */
  public void setPrefix(String words) {
    prefix = words;
  }

  public void news(String text) {
    LOG.info("{}{}", prefix, text);
    keep(false, text);
  }

  public void trouble(String text) {
    LOG.warn("{}{}", prefix, text);
    keep(true, text);
  }

  private synchronized void keep(boolean isTrouble, String text) {
    if (latest.size() == MOST_KEPT) {
      latest.remove();
    }
    latest.add(new Event(clock.epochMillis(), isTrouble, prefix + text));
  }

  /** Oldest first. */
  public synchronized List<Event> latest() {
    return List.copyOf(latest);
  }
}
