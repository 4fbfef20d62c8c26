package org.wearaid.array;

/** What opening an array may do to its members. */
public enum OpenMode {
  READ_WRITE,
  /** Refuses changes. Writes to the members only to recover from a crash. */
  READ_ONLY,
  /**
   * Never writes, and opens an array whose metadata is damaged beyond repair. Pages whose place in
   * the map is lost give errors; those that may show older content are in {@link Volume#stale}.
   */
  SALVAGE
}
