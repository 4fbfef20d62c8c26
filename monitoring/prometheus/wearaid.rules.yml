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

      - alert: WearaidWritesFailing
        expr: >-
          wearaid_array_writes_failing == 1
          unless ignoring (state) wearaid_array_state{state="failed"} == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.array }} refuses writes. Free some space where its member files lie."

  - name: wearaid-repair
    rules:
      - alert: WearaidRebuildStalled
        expr: changes(wearaid_rebuild_done_bytes[5m]) == 0 and wearaid_rebuild_done_bytes
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The rebuild of {{ $labels.array }} onto {{ $labels.path }} makes no progress. See wearaid status."

      - alert: WearaidScrubOverdue
        expr: time() - wearaid_scrub_last_end_timestamp_seconds > 2 * wearaid_scrub_interval_seconds
        for: 1d
        labels: {severity: warning}
        annotations:
          summary: "No scrub of {{ $labels.array }} has ended for twice its interval. Run wearaid scrub."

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

      - alert: WearaidMemberWorn
        expr: wearaid_member_life_used_ratio >= 0.9
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.path }} of {{ $labels.array }} has used 90% of its rated life. Replace it."

      - alert: WearaidMemberWearingOut
        expr: >-
          predict_linear(wearaid_member_life_used_ratio[1d], 30 * 86400) >= 1
          and wearaid_member_life_used_ratio < 0.9
        for: 6h
        labels: {severity: warning}
        annotations:
          summary: "At the last day's pace, {{ $labels.path }} of {{ $labels.array }} wears out within 30 days."
