global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: dragoman
    static_configs:
      - targets:
          - ingest:3000
          - forecasting:3000
          - optimizer:3000
          - dispatcher:3000
          - notifier:3000
          - console:3000
