package org.wearaid.emu;

import java.util.List;

/**
 * What one fault hit.
 *
 * @param address the first flash page of the bad page, block or chip
 * @param offsetsBytes the host offset of each live page that lay there, in ascending order
 */
public record Hit(Fault fault, FlashAddress address, List<Long> offsetsBytes) {
  public Hit {
    offsetsBytes = List.copyOf(offsetsBytes);
  }
}
