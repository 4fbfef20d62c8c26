package org.wearaid.daemon.service;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.ArrayStatus;
import org.wearaid.array.Upkeep;

/** Tells the read errors that a scrub has followed up from those that are new. For all threads. */
final class FreshErrors {
  private final Map<@Nullable String, Long> scrubbed = new HashMap<>();
  private final Map<UUID, Optional<Upkeep.ScrubResult>> lastScrubs = new HashMap<>();

  /** To be called often: errors count as followed up until it first sees that a scrub has ended. */
  synchronized void observe(Upkeep upkeep, ArrayStatus status) {
    Optional<Upkeep.ScrubResult> last = Optional.ofNullable(upkeep.lastScrub());
    Optional<Upkeep.ScrubResult> before = lastScrubs.getOrDefault(status.id(), last);
    lastScrubs.put(status.id(), last);
    if (!before.equals(last)) {
      status.members().forEach(member -> scrubbed.put(member.path(), member.readErrors()));
    }
    for (ArrayStatus.Member member : status.members()) {
      // A drive that is opened anew counts from 0.
      if (member.readErrors() < scrubbed.getOrDefault(member.path(), 0L)) {
        scrubbed.remove(member.path());
      }
    }
  }

  synchronized long of(ArrayStatus.Member member) {
    return Math.max(0, member.readErrors() - scrubbed.getOrDefault(member.path(), 0L));
  }
}
