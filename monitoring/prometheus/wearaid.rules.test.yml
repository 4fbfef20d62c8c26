# Each alert stays silent on a near miss, and fires on the real thing: promtool test rules FILE
rule_files: [wearaid.rules.yml]
evaluation_interval: 1m

tests:
  - name: a restart is not an outage
    interval: 1m
    input_series:
      - {series: 'up{job="wearaid",instance="host"}', values: 1 0 1 0x5}
      - {series: 'up{job="node",instance="host"}', values: 0x8}
      - {series: 'wearaid_sample_age_seconds{array="tank"}', values: 1 30 90}
    alert_rule_test:
      - {alertname: WearaidDown, eval_time: 4m, exp_alerts: []}
      - alertname: WearaidDown
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: critical, job: wearaid, instance: host}
            exp_annotations:
              summary: The daemon at host does not answer, or is still opening its array. See its log.
      - {alertname: WearaidMetricsStale, eval_time: 1m, exp_alerts: []}
      - alertname: WearaidMetricsStale
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, array: tank}
            exp_annotations:
              summary: tank has not told its state for a minute, so other alerts may be missing. See its log.

  - name: a RAID6 loses one member after another, beside a healthy stripe
    interval: 1m
    input_series:
      - {series: 'wearaid_array_state{array="tank",state="degraded"}', values: 0 1 1 1 1 0 0 0 0}
      - {series: 'wearaid_array_state{array="tank",state="rebuilding"}', values: 0 0 0 0 0 1 0 0 0}
      - {series: 'wearaid_array_state{array="tank",state="failed"}', values: 0 0 0 0 0 0 1 1 1}
      - {series: 'wearaid_array_failures_tolerated{array="tank"}', values: 2 1 1 0 0 0 0 0 0}
      - {series: 'wearaid_array_writes_failing{array="tank"}', values: 0 0 0 0 0 0 1 1 1}
      - {series: 'wearaid_array_state{array="stripe",state="degraded"}', values: 0x8}
      - {series: 'wearaid_array_failures_tolerated{array="stripe"}', values: 0x8}
    alert_rule_test:
      - {alertname: WearaidArrayDegraded, eval_time: 1m, exp_alerts: []}
      - alertname: WearaidArrayDegraded
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: warning, array: tank, state: degraded}
            exp_annotations:
              summary: tank lacks a member, and is not rebuilding it. See wearaid status.
      - {alertname: WearaidNoRedundancy, eval_time: 2m, exp_alerts: []}
      - alertname: WearaidNoRedundancy
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: critical, array: tank}
            exp_annotations:
              summary: tank cannot lose another member. See wearaid status.
      - {alertname: WearaidArrayDegraded, eval_time: 5m, exp_alerts: []}
      - {alertname: WearaidArrayFailed, eval_time: 5m, exp_alerts: []}
      - alertname: WearaidArrayFailed
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: critical, array: tank, state: failed}
            exp_annotations:
              summary: tank has lost too many members. Add no blank drives; see wearaid status.
      - {alertname: WearaidWritesFailing, eval_time: 8m, exp_alerts: []}

  - name: the file system fills up, and pages are lost and then overwritten
    interval: 1m
    input_series:
      - {series: 'wearaid_array_writes_failing{array="tank"}', values: 0 1 1}
      - {series: 'wearaid_array_state{array="tank",state="failed"}', values: 0 0 0}
      - {series: 'wearaid_volume_lost_pages{array="tank"}', values: 0 2 0}
      - {series: 'wearaid_volume_stale_pages{array="tank"}', values: 0 0 9}
    alert_rule_test:
      - {alertname: WearaidWritesFailing, eval_time: 1m, exp_alerts: []}
      - alertname: WearaidWritesFailing
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, array: tank}
            exp_annotations:
              summary: tank refuses writes, for want of space or of answers to its reads. See wearaid status.
      - alertname: WearaidDataLost
        eval_time: 1m
        exp_alerts:
          - exp_labels: {severity: critical, array: tank}
            exp_annotations:
              summary: tank has pages that cannot be read. wearaid status lists them.
      - {alertname: WearaidDataLost, eval_time: 2m, exp_alerts: []}
      - {alertname: WearaidDataMayBeOld, eval_time: 1m, exp_alerts: []}
      - alertname: WearaidDataMayBeOld
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, array: tank}
            exp_annotations:
              summary: tank has pages that may show older content. wearaid status lists them.

  - name: one rebuild stalls and is called off while another goes on
    interval: 1m
    input_series:
      - {series: 'wearaid_rebuild_done_bytes{array="tank",path="/dev/a"}', values: 0+9x5 45x24 stale}
      - {series: 'wearaid_rebuild_done_bytes{array="tank",path="/dev/b"}', values: 0+1x32}
    alert_rule_test:
      - {alertname: WearaidRebuildStalled, eval_time: 20m, exp_alerts: []}
      - alertname: WearaidRebuildStalled
        eval_time: 30m
        exp_alerts:
          - exp_labels: {severity: warning, array: tank, path: /dev/a}
            exp_annotations:
              summary: The rebuild of tank onto /dev/a makes no progress. See wearaid status.
      - {alertname: WearaidRebuildStalled, eval_time: 31m, exp_alerts: []}

  - name: scrubs stop ending, by choice or not, or take long, or wait for a rebuild
    interval: 5m
    input_series:
      - {series: 'wearaid_scrub_last_end_timestamp_seconds{array="tank"}', values: -79200x66}
      - {series: 'wearaid_scrub_interval_seconds{array="tank"}', values: 3600x66}
      - {series: 'wearaid_scrub_last_end_timestamp_seconds{array="off"}', values: -79200x66}
      - {series: 'wearaid_scrub_last_end_timestamp_seconds{array="long"}', values: -79200x66}
      - {series: 'wearaid_scrub_interval_seconds{array="long"}', values: 3600x66}
      - {series: 'wearaid_scrub_done_bytes{array="long"}', values: 0+1x66}
      - {series: 'wearaid_scrub_running{array="first"}', values: 1x24 0}
      - {series: 'wearaid_scrub_done_bytes{array="first"}', values: 5x24}
      - {series: 'wearaid_scrub_running{array="rebuilding"}', values: 1x24}
      - {series: 'wearaid_rebuild_done_bytes{array="rebuilding",slot="0",path="/dev/a"}', values: 0+1x24}
      - {series: 'wearaid_scrub_last_unrepaired_pages{array="tank"}', values: 0 3}
    alert_rule_test:
      - alertname: WearaidScrubOverdue
        eval_time: 2h
        exp_alerts:
          - exp_labels: {severity: warning, array: first}
            exp_annotations:
              summary: A scrub of first is overdue, and none is making progress. See wearaid status.
      - {alertname: WearaidScrubOverdue, eval_time: 3h, exp_alerts: []}
      - alertname: WearaidScrubOverdue
        eval_time: 5h
        exp_alerts:
          - exp_labels: {severity: warning, array: tank}
            exp_annotations:
              summary: A scrub of tank is overdue, and none is making progress. See wearaid status.
      - {alertname: WearaidScrubIncomplete, eval_time: 1m, exp_alerts: []}
      - alertname: WearaidScrubIncomplete
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: warning, array: tank}
            exp_annotations:
              summary: The last scrub of tank could not rewrite all that was wrong. See wearaid status.

  - name: of two deleted members, the array needs one
    interval: 1m
    input_series:
      - {series: 'wearaid_member_deleted{array="tank",path="/dev/a"}', values: 0 1 1}
      - {series: 'wearaid_member_deleted{array="tank",path="/dev/b"}', values: 1 1 1}
      - {series: 'wearaid_member_state{array="tank",path="/dev/a",state="active"}', values: 1 1 1}
      - {series: 'wearaid_member_state{array="tank",path="/dev/b",state="active"}', values: 0 0 0}
    alert_rule_test:
      - {alertname: WearaidMemberDeleted, eval_time: 1m, exp_alerts: []}
      - alertname: WearaidMemberDeleted
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, array: tank, path: /dev/a}
            exp_annotations:
              summary: /dev/a was deleted, and tank needs it. Do not stop the daemon; replace it.

  - name: one member crawls and has read errors, and another stumbles once
    interval: 1m
    input_series:
      - {series: 'wearaid_member_slow{array="tank",path="/dev/a"}', values: 0 0 0 1 1 1 0 1 1 1 1}
      - {series: 'wearaid_member_slow{array="tank",path="/dev/b"}', values: 0 0 0 0 0 0 0 1 0 0 0}
      - {series: 'wearaid_member_read_errors_total{array="tank",path="/dev/a"}', values: 0 0 4x70}
    alert_rule_test:
      - {alertname: WearaidMemberSlow, eval_time: 4m, exp_alerts: []}
      - alertname: WearaidMemberSlow
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: warning, array: tank, path: /dev/a}
            exp_annotations:
              summary: /dev/a keeps tank waiting. Check its cable, or replace it.
      - {alertname: WearaidMemberReadErrors, eval_time: 1m, exp_alerts: []}
      - alertname: WearaidMemberReadErrors
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: warning, array: tank, path: /dev/a}
            exp_annotations:
              summary: /dev/a of tank has had read errors in the last hour. Run wearaid scrub.
      - {alertname: WearaidMemberReadErrors, eval_time: 70m, exp_alerts: []}

  - name: one member wears out in 20 days, one in 200, and one is worn already
    interval: 5m
    input_series:
      - {series: 'wearaid_member_life_used_ratio{array="tank",path="/dev/a"}', values: 0.4x100}
      - {series: 'wearaid_member_time_left_seconds{array="tank",path="/dev/a"}', values: 1728000x100}
      - {series: 'wearaid_member_life_used_ratio{array="tank",path="/dev/b"}', values: 0.4x100}
      - {series: 'wearaid_member_time_left_seconds{array="tank",path="/dev/b"}', values: 17280000x100}
      - {series: 'wearaid_member_life_used_ratio{array="tank",path="/dev/c"}', values: 0.89 0.9x99}
      - {series: 'wearaid_member_time_left_seconds{array="tank",path="/dev/c"}', values: 86400x100}
    alert_rule_test:
      - {alertname: WearaidMemberWearingOut, eval_time: 1h, exp_alerts: []}
      - alertname: WearaidMemberWearingOut
        eval_time: 7h
        exp_alerts:
          - exp_labels: {severity: warning, array: tank, path: /dev/a}
            exp_annotations:
              summary: At its present pace, /dev/a of tank wears out within 30 days.
      - {alertname: WearaidMemberWorn, eval_time: 1m, exp_alerts: []}
      - alertname: WearaidMemberWorn
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: warning, array: tank, path: /dev/c}
            exp_annotations:
              summary: /dev/c of tank has used 90% of its rated life. Replace it.

  - name: one interval gets out of reach, and one is short but widening
    interval: 5m
    input_series:
      - {series: 'wearaid_fsi_state{array="tank",state="out_of_reach"}', values: 0x11 1x24}
      - {series: 'wearaid_fsi_state{array="tank",state="slowing"}', values: 0 0 1 1 0}
      - {series: 'wearaid_fsi_slowdown_ratio{array="tank"}', values: 1x4}
      - {series: 'wearaid_fsi_target_seconds{array="new"}', values: 100x36}
      - {series: 'wearaid_fsi_projected_seconds{array="new"}', values: 10x36}
      - {series: 'wearaid_fsi_state{array="new",state="widening"}', values: 1x36}
    alert_rule_test:
      - {alertname: WearaidWearOutsTooClose, eval_time: 90m, exp_alerts: []}
      - alertname: WearaidWearOutsTooClose
        eval_time: 150m
        exp_alerts:
          - exp_labels: {severity: warning, array: tank}
            exp_annotations:
              summary: Two members of tank will wear out closer than the interval. See wearaid status.
      - {alertname: WearaidWritesSlowed, eval_time: 5m, exp_alerts: []}
      - alertname: WearaidWritesSlowed
        eval_time: 16m
        exp_alerts:
          - exp_labels: {severity: warning, array: tank}
            exp_annotations:
              summary: tank slows writes, so that its next member lasts the interval. See wearaid status.

  - name: members wear evenly, which matters on an old array with no interval
    interval: 5m
    input_series:
      - {series: 'wearaid_fsi_projected_seconds{array="tank"}', values: 3600x84}
      - {series: 'wearaid_member_time_left_seconds{array="tank",slot="0",path="/dev/a"}', values: 9000000x84}
      - {series: 'wearaid_fsi_projected_seconds{array="young"}', values: 3600x84}
      - {series: 'wearaid_member_time_left_seconds{array="young",slot="0",path="/dev/a"}', values: 90000000x84}
      - {series: 'wearaid_fsi_projected_seconds{array="apart"}', values: 900000x84}
      - {series: 'wearaid_member_time_left_seconds{array="apart",slot="0",path="/dev/a"}', values: 9000000x84}
      - {series: 'wearaid_fsi_projected_seconds{array="warped"}', values: 3600x84}
      - {series: 'wearaid_member_time_left_seconds{array="warped",slot="0",path="/dev/a"}', values: 9000000x84}
      - {series: 'wearaid_fsi_target_seconds{array="warped"}', values: 3600x84}
    alert_rule_test:
      - {alertname: WearaidWearOutsTogether, eval_time: 5h, exp_alerts: []}
      - alertname: WearaidWearOutsTogether
        eval_time: 7h
        exp_alerts:
          - exp_labels: {severity: warning, array: tank}
            exp_annotations:
              summary: tank starts to wear out within a year, with two members less than a week apart. Set an fsi.

  - name: one member never tells its wear, and one stops telling
    interval: 5m
    input_series:
      - {series: 'wearaid_fsi_target_seconds{array="tank"}', values: 100x24}
      - {series: 'wearaid_member_state{array="tank",path="/dev/a",state="active"}', values: 1x24}
      - {series: 'wearaid_member_state{array="tank",path="/dev/b",state="active"}', values: 1x24}
      - {series: 'wearaid_member_life_used_ratio{array="tank",path="/dev/b"}', values: 0.1x24}
      - {series: 'wearaid_member_wear_age_seconds{array="tank",path="/dev/b"}', values: 86000+300x24}
      - {series: 'wearaid_member_state{array="plain",path="/dev/c",state="active"}', values: 1x24}
    alert_rule_test:
      - {alertname: WearaidWearUnknown, eval_time: 30m, exp_alerts: []}
      - alertname: WearaidWearUnknown
        eval_time: 90m
        exp_alerts:
          - exp_labels: {severity: warning, array: tank, path: /dev/a}
            exp_annotations:
              summary: tank has an fsi, and does not know the wear of /dev/a. Install smartctl, or set endurance.
      - {alertname: WearaidWearReadingStale, eval_time: 5m, exp_alerts: []}
      - alertname: WearaidWearReadingStale
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: warning, array: tank, path: /dev/b}
            exp_annotations:
              summary: /dev/b of tank has not told its wear for a day. See wearaid status.

  - name: data outlives its safe period without a policy, and with one that falls behind
    interval: 5m
    input_series:
      - {series: 'wearaid_retention_oldest_data_seconds{array="tank"}', values: 0+300x36}
      - {series: 'wearaid_retention_safe_period_seconds{array="tank"}', values: 3600x36}
      - {series: 'wearaid_retention_policy{array="tank",policy="none"}', values: 1x36}
      - {series: 'wearaid_retention_oldest_data_seconds{array="kept"}', values: 0+300x36}
      - {series: 'wearaid_retention_safe_period_seconds{array="kept"}', values: 3600x36}
      - {series: 'wearaid_retention_policy{array="kept",policy="none"}', values: 0x36}
      - {series: 'wearaid_retention_due_segments{array="kept"}', values: 0 3x84}
      - {series: 'wearaid_retention_due_segments{array="busy"}', values: 3x42 0 3x42}
    alert_rule_test:
      - {alertname: WearaidDataFading, eval_time: 2h, exp_alerts: []}
      - alertname: WearaidDataFading
        eval_time: 3h
        exp_alerts:
          - exp_labels: {severity: warning, array: tank}
            exp_annotations:
              summary: Data of tank has rested beyond its safe period. Run wearaid set retention incremental.
      - {alertname: WearaidRetentionBehind, eval_time: 5h, exp_alerts: []}
      - alertname: WearaidRetentionBehind
        eval_time: 7h
        exp_alerts:
          - exp_labels: {severity: warning, array: kept}
            exp_annotations:
              summary: For six hours, kept has had segments that wait for vertical parity or rewriting. See wearaid status.

  - name: a cache loses one drive and then the other, beside a missing member
    interval: 1m
    input_series:
      - {series: 'wearaid_member_state{array="tank",slot="0",state="missing"}', values: 1x12}
      - {series: 'wearaid_member_state{array="tank",slot="cache1",state="failed"}', values: 0 0 1x10}
      - {series: 'wearaid_cache_state{array="tank",state="write_through"}', values: 1x4 0x7}
      - {series: 'wearaid_cache_state{array="tank",state="bypassed"}', values: 0x4 1x7}
    alert_rule_test:
      - {alertname: WearaidCacheDegraded, eval_time: 2m, exp_alerts: []}
      - alertname: WearaidCacheDegraded
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: warning, array: tank, slot: cache1}
            exp_annotations:
              summary: The cache of tank lacks the drive in cache1. See wearaid status.
      - {alertname: WearaidCacheOutOfService, eval_time: 9m, exp_alerts: []}
      - alertname: WearaidCacheOutOfService
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: warning, array: tank}
            exp_annotations:
              summary: tank goes without its cache. See wearaid status.

  - name: a log stalls for a while
    interval: 1m
    input_series:
      - {series: 'wearaid_log_dropped_lines_total{array="tank"}', values: 0x5 40x70}
    alert_rule_test:
      - {alertname: WearaidLogDropping, eval_time: 5m, exp_alerts: []}
      - alertname: WearaidLogDropping
        eval_time: 7m
        exp_alerts:
          - exp_labels: {severity: warning, array: tank}
            exp_annotations:
              summary: tank has dropped lines of its log. Check what reads its stderr, and see wearaid status.
      - {alertname: WearaidLogDropping, eval_time: 70m, exp_alerts: []}
