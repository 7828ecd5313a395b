global:
  evaluation_interval: 1m

# Alerts reach nobody until you add an alerting block: see "Connect Alertmanager" in docs/alerting.md.
rule_files:
  - rules.yml

scrape_configs:
  # The rule for an exporter that is down knows it by this job name.
  - job_name: codearts_repo
    # A target's own team or project_id must not replace the exporter's.
    honor_labels: true
    # The rules need 2 minutes or less, whatever your global interval is.
    scrape_interval: 1m
    # At the default rate limit, each 10 seconds reach about 900 projects.
    scrape_timeout: 10s
    static_configs:
      - targets: ["localhost:19810"]
