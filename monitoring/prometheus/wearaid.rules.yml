groups:
  - name: wearaid-daemon
    rules:
      - alert: WearaidDown
        expr: up{job="wearaid"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "The daemon at {{ $labels.instance }} does not answer, or is still opening its array. See its log."

      - alert: WearaidMetricsStale
        expr: wearaid_sample_age_seconds > 60
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.array }} has not told its state for a minute, so other alerts may be missing. See its log."

      - alert: WearaidLogDropping
        expr: increase(wearaid_log_dropped_lines_total[1h]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.array }} has dropped lines of its log. Check what reads its stderr, and see wearaid status."

  - name: wearaid-array
    rules:
      - alert: WearaidArrayFailed
        expr: wearaid_array_state{state="failed"} == 1
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.array }} has lost too many members. Add no blank drives; see wearaid status."

      - alert: WearaidArrayDegraded
        expr: wearaid_array_state{state="degraded"} == 1
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.array }} lacks a member, and is not rebuilding it. See wearaid status."

      # A stripe has no redundancy when it is healthy.
      - alert: WearaidNoRedundancy
        expr: >-
          wearaid_array_failures_tolerated == 0
          and ignoring (state) wearaid_array_state{state=~"degraded|rebuilding"} == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.array }} cannot lose another member. See wearaid status."

      - alert: WearaidDataLost
        expr: wearaid_volume_lost_pages > 0
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.array }} has pages that cannot be read. wearaid status lists them."

      - alert: WearaidDataMayBeOld
        expr: wearaid_volume_stale_pages > 0
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.array }} has pages that may show older content. wearaid status lists them."

      - alert: WearaidWritesFailing
        expr: >-
          wearaid_array_writes_failing == 1
          unless ignoring (state) wearaid_array_state{state="failed"} == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.array }} refuses writes, for want of space or of answers to its reads. See wearaid status."

  - name: wearaid-repair
    rules:
      - alert: WearaidRebuildStalled
        expr: changes(wearaid_rebuild_done_bytes[5m]) == 0 and wearaid_rebuild_done_bytes
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The rebuild of {{ $labels.array }} onto {{ $labels.path }} makes no progress. See wearaid status."

      # The first scrub has no last one to be late after. A rebuild goes first, and has its own alert.
      - alert: WearaidScrubOverdue
        expr: >-
          (
            time() - wearaid_scrub_last_end_timestamp_seconds > wearaid_scrub_interval_seconds + 86400
            or (wearaid_scrub_running == 1 unless wearaid_scrub_last_end_timestamp_seconds)
          )
          unless changes(wearaid_scrub_done_bytes[30m]) > 0
          unless ignoring (slot, path) wearaid_rebuild_done_bytes
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "A scrub of {{ $labels.array }} is overdue, and none is making progress. See wearaid status."

      - alert: WearaidScrubIncomplete
        expr: wearaid_scrub_last_unrepaired_pages > 0
        labels: {severity: warning}
        annotations:
          summary: "The last scrub of {{ $labels.array }} could not rewrite all that was wrong. See wearaid status."

  - name: wearaid-member
    rules:
      - alert: WearaidMemberDeleted
        expr: >-
          wearaid_member_deleted == 1
          and ignoring (state) wearaid_member_state{state="active"} == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.path }} was deleted, and {{ $labels.array }} needs it. Do not stop the daemon; replace it."

      - alert: WearaidMemberSlow
        expr: avg_over_time(wearaid_member_slow[5m]) > 0.5
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.path }} keeps {{ $labels.array }} waiting. Check its cable, or replace it."

      - alert: WearaidMemberReadErrors
        expr: increase(wearaid_member_read_errors_total[1h]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.path }} of {{ $labels.array }} has had read errors in the last hour. Run wearaid scrub."

  - name: wearaid-wear
    rules:
      - alert: WearaidMemberWorn
        expr: wearaid_member_life_used_ratio >= 0.9
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.path }} of {{ $labels.array }} has used 90% of its rated life. Replace it."

      - alert: WearaidMemberWearingOut
        expr: wearaid_member_time_left_seconds < 30 * 86400 and wearaid_member_life_used_ratio < 0.9
        for: 6h
        labels: {severity: warning}
        annotations:
          summary: "At its present pace, {{ $labels.path }} of {{ $labels.array }} wears out within 30 days."

      # The gap grows over the members' whole life, so a short one is no cause while it can be met.
      - alert: WearaidWearOutsTooClose
        expr: max without (state) (wearaid_fsi_state{state="out_of_reach"}) == 1
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "Two members of {{ $labels.array }} will wear out closer than the interval. See wearaid status."

      - alert: WearaidWearOutsTogether
        expr: >-
          (wearaid_fsi_projected_seconds < 7 * 86400 unless wearaid_fsi_target_seconds)
          and min without (slot, path) (wearaid_member_time_left_seconds{slot!~"cache.*"}) < 365 * 86400
        for: 6h
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.array }} starts to wear out within a year, with two members less than a week apart. Set an fsi."

      # The ratio stays 1 while only what exceeds the usual workload is held back.
      - alert: WearaidWritesSlowed
        expr: max without (state) (wearaid_fsi_state{state="slowing"}) == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.array }} slows writes, so that its next member lasts the interval. See wearaid status."

      - alert: WearaidWearUnknown
        expr: >-
          (
            max without (state) (wearaid_member_state{state="active",slot!~"cache.*"}) == 1
            unless wearaid_member_life_used_ratio
          )
          and ignoring (slot, path) wearaid_fsi_target_seconds
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.array }} has an fsi, and does not know the wear of {{ $labels.path }}. Install smartctl, or set endurance."

      - alert: WearaidWearReadingStale
        expr: wearaid_member_wear_age_seconds > 86400
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.path }} of {{ $labels.array }} has not told its wear for a day. See wearaid status."

  - name: wearaid-retention
    rules:
      - alert: WearaidDataFading
        expr: >-
          wearaid_retention_oldest_data_seconds > wearaid_retention_safe_period_seconds
          and ignoring (policy) wearaid_retention_policy{policy="none"} == 1
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "Data of {{ $labels.array }} has rested beyond its safe period. Run wearaid set retention incremental."

      - alert: WearaidRetentionBehind
        expr: wearaid_retention_due_segments > 0
        for: 6h
        labels: {severity: warning}
        annotations:
          summary: "For six hours, {{ $labels.array }} has had segments that wait for vertical parity or rewriting. See wearaid status."

  - name: wearaid-cache
    rules:
      - alert: WearaidCacheDegraded
        expr: max without (state) (wearaid_member_state{slot=~"cache.*",state=~"missing|failed"}) == 1
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "The cache of {{ $labels.array }} lacks the drive in {{ $labels.slot }}. See wearaid status."

      - alert: WearaidCacheOutOfService
        expr: max without (state) (wearaid_cache_state{state=~"missing|bypassed"}) == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.array }} goes without its cache. See wearaid status."
