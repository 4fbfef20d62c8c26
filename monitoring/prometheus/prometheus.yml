# A whole configuration. To extend your own, take rule_files and scrape_configs from it.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - wearaid.rules.yml

scrape_configs:
  # The alert WearaidDown goes by this name.
  - job_name: wearaid
    static_configs:
      # One target for each daemon: its --metrics.
      - targets: ["127.0.0.1:10810"]
