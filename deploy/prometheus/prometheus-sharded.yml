# One scrape for each project, spread over two exporters that run with --web.probe-only and the same config.
global:
  evaluation_interval: 1m

rule_files:
  - rules.yml

scrape_configs:
  # The exporters' own metrics.
  - job_name: codearts_repo
    # A target's own team or project_id must not replace the exporter's.
    honor_labels: true
    # The rules need 2 minutes or less, whatever your global interval is.
    scrape_interval: 1m
    static_configs:
      - targets: ["exporter-0:19810", "exporter-1:19810"]

  # The rule for failing probes knows them by this job name.
  - job_name: codearts_repo_projects
    honor_labels: true
    metrics_path: /probe
    scrape_interval: 1m
    scrape_timeout: 10s
    # Either replica knows all projects, and Prometheus drops the duplicates.
    http_sd_configs:
      - url: http://exporter-0:19810/sd
      - url: http://exporter-1:19810/sd
    relabel_configs:
      - {source_labels: [__address__], target_label: __param_project}
      - {source_labels: [__address__], target_label: instance}
      # For another replica, raise the modulus and add a line below.
      - {source_labels: [__address__], target_label: __tmp_shard, action: hashmod, modulus: 2}
      - {source_labels: [__tmp_shard], regex: "0", target_label: __address__, replacement: "exporter-0:19810"}
      - {source_labels: [__tmp_shard], regex: "1", target_label: __address__, replacement: "exporter-1:19810"}
