apiVersion: 1

providers:
  - name: wearaid
    type: file
    options:
      path: /var/lib/grafana/dashboards/wearaid
