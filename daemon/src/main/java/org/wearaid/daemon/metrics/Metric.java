package org.wearaid.daemon.metrics;

import java.util.Locale;

/**
 * The metrics that come from a {@link Reading}. Dashboards and alerts rely on these names: add
 * some, and never rename or drop one. Micrometer appends {@code _total} to a counter's.
 */
enum Metric {
  ARRAY_INFO(Kind.GAUGE, "The array's id and level, and the erasure kernel in use."),
  ARRAY_STATE(Kind.GAUGE, "1 for the state that the array is in, 0 for the others."),
  ARRAY_FAILURES_TOLERATED(Kind.GAUGE, "How many more members may be lost, in the worst case."),
  ARRAY_WRITES_FAILING(Kind.GAUGE, "1 while writes fail, for lack of space or of members."),
  ARRAY_RESERVE_RATIO(Kind.GAUGE, "The share of the capacity that is kept for the cleaner."),
  ARRAY_WRITTEN_BYTES(Kind.COUNTER, "Bytes written to the members, by cause."),
  ARRAY_WRITE_AMPLIFICATION_RATIO(
      Kind.GAUGE, "Bytes written for all causes over those for users, since the start."),

  VOLUME_SIZE_BYTES(Kind.GAUGE, "The volume's size."),
  VOLUME_LIVE_BYTES(Kind.GAUGE, "How much of the volume holds data."),
  VOLUME_LOST_PAGES(Kind.GAUGE, "Pages of 4 KiB that give errors until they are overwritten."),
  VOLUME_STALE_PAGES(Kind.GAUGE, "Pages of 4 KiB that may show older content than was flushed."),

  MAP_CACHE_BYTES(Kind.GAUGE, "The memory that the map may take."),
  MAP_MEMORY_BYTES(Kind.GAUGE, "The memory that the map takes."),
  MAP_WHOLE_BYTES(Kind.GAUGE, "The memory that all of the map would take."),
  MAP_READ_PAGES(Kind.COUNTER, "Pages of the map read from the members."),
  MAP_CHECKPOINT_BYTES(
      Kind.COUNTER, "Bytes that checkpoints have given the members, parity included."),

  MEMBER_STATE(Kind.GAUGE, "1 for the state that the member is in, 0 for the others."),
  MEMBER_SLOW(Kind.GAUGE, "1 while the member keeps the array waiting."),
  MEMBER_DELETED(Kind.GAUGE, "1 if the member's file or device node is gone."),
  MEMBER_LIFE_USED_RATIO(Kind.GAUGE, "0 when the member is new, 1 when its rated life is spent."),
  MEMBER_WEAR_INFO(Kind.GAUGE, "Where the figure for the member's wear comes from."),
  MEMBER_WEAR_AGE_SECONDS(Kind.GAUGE, "How long ago that source last told."),
  MEMBER_TIME_LEFT_SECONDS(Kind.GAUGE, "Until the member's rated life is spent, at its pace."),
  MEMBER_DUMMY_WRITTEN_BYTES(Kind.STORED_COUNTER, "Bytes written to the member only to wear it."),
  MEMBER_WRITTEN_BYTES(Kind.STORED_COUNTER, "Bytes written to the member."),
  MEMBER_READ_ERRORS(Kind.COUNTER, "Reads of the member that failed or gave wrong bytes."),
  MEMBER_REPAIRED_PAGES(Kind.STORED_COUNTER, "Wrong pages of the member that were rewritten."),

  FSI_STATE(Kind.GAUGE, "1 for the state that the interval is in, 0 for the others."),
  FSI_TARGET_SECONDS(Kind.GAUGE, "The setting fsi: how far apart members are to wear out."),
  FSI_PROJECTED_SECONDS(
      Kind.GAUGE, "The shortest time between two wear-outs, without more dummy writes."),
  FSI_SLOWDOWN_RATIO(Kind.GAUGE, "By how much writes are slowed; 1 if they are not."),

  RETENTION_POLICY(Kind.GAUGE, "1 for the setting retention, 0 for the other policies."),
  RETENTION_SAFE_PERIOD_SECONDS(Kind.GAUGE, "How long data may rest on the most worn member."),
  RETENTION_EXTENDED_SAFE_PERIOD_SECONDS(Kind.GAUGE, "The safe period with vertical parity."),
  RETENTION_OLDEST_DATA_SECONDS(Kind.GAUGE, "The age of the oldest segment that holds anything."),
  RETENTION_VERTICAL_PARITY_PAGES(
      Kind.GAUGE, "Pages of vertical parity on the members in service."),
  RETENTION_DUE_SEGMENTS(Kind.GAUGE, "Segments that wait for vertical parity or for rewriting."),
  RETENTION_SEGMENTS(Kind.COUNTER, "Segments that were given parity or rewritten, by action."),

  CACHE_STATE(Kind.GAUGE, "1 for the state that the cache is in, 0 for the others."),
  CACHE_SIZE_BYTES(Kind.GAUGE, "How much the cache can hold."),
  CACHE_USED_BYTES(Kind.GAUGE, "How much it holds."),
  CACHE_DIRTY_BYTES(Kind.GAUGE, "How much it alone holds."),
  CACHE_LOOKUP_BYTES(
      Kind.COUNTER, "Bytes of the pages that requests touched, by operation and result."),
  CACHE_WRITTEN_BACK_BYTES(Kind.COUNTER, "Dirty bytes that went down to the members."),
  CACHE_THRESHOLD(Kind.GAUGE, "What misses are admitted by, in the policy's terms."),
  TIER_TIME_LEFT_SECONDS(Kind.GAUGE, "Until the first drive of the tier has spent its rated life."),
  REBUILD_DONE_BYTES(Kind.GAUGE, "How much of the rebuild is done."),
  REBUILD_SIZE_BYTES(Kind.GAUGE, "How much the rebuild has to do in all."),
  REBUILD_TIME_LEFT_SECONDS(Kind.GAUGE, "How much longer the rebuild takes at its pace."),
  REBUILD_PAUSED(Kind.GAUGE, "1 while the rebuild cannot go on."),

  SCRUB_RUNNING(Kind.GAUGE, "1 while a scrub is under way, paused or not."),
  SCRUB_DONE_BYTES(Kind.GAUGE, "How much of the scrub is done."),
  SCRUB_SIZE_BYTES(Kind.GAUGE, "How much the scrub has to do in all."),
  SCRUB_TIME_LEFT_SECONDS(Kind.GAUGE, "How much longer the scrub takes at its pace."),
  SCRUB_PAUSED(Kind.GAUGE, "1 while the scrub cannot go on."),
  SCRUB_INTERVAL_SECONDS(Kind.GAUGE, "The setting scrub-interval."),
  SCRUB_LAST_END_TIMESTAMP_SECONDS(Kind.GAUGE, "When the last scrub ended."),
  SCRUB_LAST_REPAIRED_PAGES(Kind.GAUGE, "Wrong pages that the last scrub rewrote."),
  SCRUB_LAST_UNREPAIRED_PAGES(Kind.GAUGE, "Wrong pages that the last scrub could not rewrite."),

  EMU_MEAN_PE_CYCLES(Kind.GAUGE, "Mean P/E cycles of the emulated SSD's superblocks."),
  EMU_MAX_PE_CYCLES(Kind.GAUGE, "P/E cycles of the emulated SSD's most worn superblock."),
  EMU_RATED_PE_CYCLES(Kind.GAUGE, "The emulated SSD's rated endurance."),
  EMU_BAD_BLOCKS(Kind.GAUGE, "Blocks that wore out or were made bad."),
  EMU_SPARE_BLOCKS(Kind.GAUGE, "Replacements left for bad blocks."),
  EMU_DEAD(Kind.GAUGE, "1 once the emulated SSD fails every request."),
  EMU_TECC_THRESHOLD_RATIO(
      Kind.GAUGE, "The share of the ECC's strength at which a page is written back."),
  EMU_FLASH_WRITTEN_BYTES(Kind.STORED_COUNTER, "Bytes programmed into flash, by cause."),
  EMU_CORRECTED_BIT_ERRORS(Kind.STORED_COUNTER, "Wrong bits that the ECC corrected."),
  EMU_UNCORRECTABLE_READS(Kind.STORED_COUNTER, "Reads of live pages that were beyond the ECC."),
  EMU_PARITY_RECOVERIES(Kind.STORED_COUNTER, "Uncorrectable reads that vertical parity answered.");

  enum Kind {
    GAUGE,
    /** Counts from 0 in each daemon. */
    COUNTER,
    /**
     * Is kept on a drive, and so falls back a little in a crash. Prometheus would take that for a
     * restart from 0, and all of the count for new, so only its growth is passed on.
     */
    STORED_COUNTER
  }

  final Kind kind;
  final String help;

  Metric(Kind kind, String help) {
    this.kind = kind;
    this.help = help;
  }

  String meterName() {
    return "wearaid." + name().toLowerCase(Locale.ROOT).replace('_', '.');
  }
}
