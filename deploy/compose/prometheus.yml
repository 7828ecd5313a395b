rule_files:
  - ../prometheus/rules.yml

scrape_configs:
  - job_name: codearts_repo
    honor_labels: true
    scrape_interval: 15s
    static_configs:
      - targets: ["exporter:19810"]
