package org.wearaid.block.linux;

/** What an open device may do, and whom it keeps out. */
public enum Access {
  /** Holds the device against every other holder, in this process too. */
  READ_WRITE,
  /** Refuses changes, and holds the device against writers. */
  READ_ONLY,
  /** Refuses changes and holds nothing, so it opens a device in use and may see it change. */
  OBSERVE
}
