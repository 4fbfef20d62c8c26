package org.wearaid.array.recovery;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.wearaid.array.paging.LeafHold;

/** What becomes of metadata that is beyond repair: opening fails, unless it is to salvage. */
public record Damage(boolean salvaging, List<String> found) {
  private static final Logger LOG = LoggerFactory.getLogger(Damage.class);

  public Damage(boolean salvaging) {
    this(salvaging, new ArrayList<>());
  }

  void report(String what) throws IOException {
    if (!salvaging) {
      throw new IOException(what + LeafHold.SALVAGE_ADVICE);
    }
    LOG.warn("salvaging: {}", what);
    found.add(what);
  }
}
