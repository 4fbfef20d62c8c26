apiVersion: 1

datasources:
  - name: Prometheus (wearaid)
    uid: wearaid-prometheus
    type: prometheus
    access: proxy
    url: http://127.0.0.1:9090
    jsonData:
      # Prometheus's scrape interval, from which Grafana derives $__rate_interval.
      timeInterval: 15s
