# The demo, Prometheus with the rules, and Grafana with the dashboards: http://localhost:3000
name: codearts-repo-demo
services:
  exporter:
    build:
      context: ../..
      # With no value, each comes from the environment. Where it is not set, the Dockerfile's default holds.
      args: [GOPROXY, BUILDER_IMAGE]
    command: [--demo]
    read_only: true
    cap_drop: [ALL]
    ports: ["127.0.0.1:19810:19810"]

  prometheus:
    image: prom/prometheus:v3.5.0
    command:
      # A command replaces the image's own, which has these two.
      - --config.file=/etc/prometheus/prometheus.yml
      - --storage.tsdb.path=/prometheus
      # With the default of 10m, a restart ends the alerts that wait for less than that.
      - --rules.alert.for-grace-period=1m
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./prometheus.yml:/etc/prometheus/prometheus.yml:ro
      # The config names it as ../prometheus/rules.yml, which holds both here and in the container.
      - ../prometheus/rules.yml:/etc/prometheus/rules.yml:ro

  grafana:
    image: grafana/grafana:12.1.0
    ports: ["127.0.0.1:3000:3000"]
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/overview.json
    volumes:
      - ./grafana-datasources.yml:/etc/grafana/provisioning/datasources/prometheus.yml:ro
      - ./grafana-dashboards.yml:/etc/grafana/provisioning/dashboards/codearts-repo.yml:ro
      - ../../dashboards:/etc/grafana/dashboards:ro
