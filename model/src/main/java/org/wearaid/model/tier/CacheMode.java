package org.wearaid.model.tier;

/** Whether a cache may be the only place that holds a write. */
public enum CacheMode {
  /** Write-back while the cache can lose a drive, and else write-through. */
  AUTO,
  WRITE_THROUGH,
  /** Write-back even where the loss of one drive loses data. */
  UNSAFE_WRITE_BACK
}
