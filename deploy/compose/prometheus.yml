global:
  scrape_interval: 15s

rule_files:
  - ../prometheus/rules.yml

scrape_configs:
  - job_name: codearts_repo
    static_configs:
      - targets: ["exporter:19810"]
