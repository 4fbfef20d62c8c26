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
    alert_rule_test:
      - {alertname: WearaidWritesFailing, eval_time: 1m, exp_alerts: []}
      - alertname: WearaidWritesFailing
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, array: tank}
            exp_annotations:
              summary: tank refuses writes. Free some space where its member files lie.
      - alertname: WearaidDataLost
        eval_time: 1m
        exp_alerts:
          - exp_labels: {severity: critical, array: tank}
            exp_annotations:
              summary: tank has pages that cannot be read. wearaid status lists them.
      - {alertname: WearaidDataLost, eval_time: 2m, exp_alerts: []}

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

  - name: scrubs stop ending, on one array by choice
    interval: 5m
    input_series:
      - {series: 'wearaid_scrub_last_end_timestamp_seconds{array="tank"}', values: 0x600}
      - {series: 'wearaid_scrub_interval_seconds{array="tank"}', values: 43200x600}
      - {series: 'wearaid_scrub_last_end_timestamp_seconds{array="off"}', values: 0x600}
      - {series: 'wearaid_scrub_last_unrepaired_pages{array="tank"}', values: 0 3}
    alert_rule_test:
      - {alertname: WearaidScrubOverdue, eval_time: 47h, exp_alerts: []}
      - alertname: WearaidScrubOverdue
        eval_time: 49h
        exp_alerts:
          - exp_labels: {severity: warning, array: tank}
            exp_annotations:
              summary: No scrub of tank has ended for twice its interval. Run wearaid scrub.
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
      - {series: 'wearaid_member_life_used_ratio{array="tank",path="/dev/a"}', values: 0.4+0.0001x100}
      - {series: 'wearaid_member_life_used_ratio{array="tank",path="/dev/b"}', values: 0.4+0.00001x100}
      - {series: 'wearaid_member_life_used_ratio{array="tank",path="/dev/c"}', values: 0.89 0.9+0.0001x99}
    alert_rule_test:
      - {alertname: WearaidMemberWearingOut, eval_time: 1h, exp_alerts: []}
      - alertname: WearaidMemberWearingOut
        eval_time: 7h
        exp_alerts:
          - exp_labels: {severity: warning, array: tank, path: /dev/a}
            exp_annotations:
              summary: At the last day's pace, /dev/a of tank wears out within 30 days.
      - {alertname: WearaidMemberWorn, eval_time: 1m, exp_alerts: []}
      - alertname: WearaidMemberWorn
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: warning, array: tank, path: /dev/c}
            exp_annotations:
              summary: /dev/c of tank has used 90% of its rated life. Replace it.
