apiVersion: 1
providers:
  - name: codearts-repo
    type: file
    options: {path: /etc/grafana/dashboards}
