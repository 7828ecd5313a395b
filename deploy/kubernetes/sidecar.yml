# The exporter as a sidecar. Whatever is wrong with its files, the app is served, and Prometheus sees the exporter as down.
# Beside a production app, an app with many replicas or a Job, apply standalone/exporter.yml instead.
# The exporter waits for its Secret:
#   kubectl create secret generic codearts-repo-exporter --from-file=credentials=credentials.csv
apiVersion: v1
kind: ConfigMap
metadata:
  name: codearts-repo-exporter
data:
  config.yml: |
    projects:
      - id: 0123456789abcdef0123456789abcdef
        name: payments
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: my-app
spec:
  replicas: 1
  selector:
    matchLabels: {app.kubernetes.io/name: my-app}
  template:
    metadata:
      labels: {app.kubernetes.io/name: my-app}
    spec:
      # No securityContext here: it would bind the app too.
      containers:
        - name: app # Your own container goes here.
          image: my-registry.example/my-app:1.0
        - name: codearts-repo-exporter
          image: my-registry.example/codearts_repo_exporter:0.3.0 # Built from the Dockerfile.
          args:
            - --codearts.region=cn-north-4
            - --config.file=/etc/exporter/config/config.yml
            - --auth.credentials-file=/etc/exporter/secret/credentials
            # On a bad file it waits. If it exited, the app would leave its Service.
            - --start.retry-interval=10s
          ports:
            - {name: codearts-repo, containerPort: 19810}
          # No probes: readiness belongs to the whole pod, and a liveness probe would kill an exporter that waits.
          # For up to 1,000 projects. docs/kubernetes.md has the reasoning.
          resources:
            requests: {cpu: 20m, memory: 64Mi}
            limits: {memory: 192Mi}
          securityContext:
            runAsNonRoot: true
            runAsUser: 65534
            runAsGroup: 65534
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
            seccompProfile: {type: RuntimeDefault}
          # Whole volumes: a subPath mount never gets updates.
          volumeMounts:
            - {name: exporter-config, mountPath: /etc/exporter/config, readOnly: true}
            - {name: exporter-secret, mountPath: /etc/exporter/secret, readOnly: true}
      # Optional, since a volume that cannot be mounted keeps the app from starting.
      volumes:
        - name: exporter-config
          configMap: {name: codearts-repo-exporter, optional: true}
        - name: exporter-secret
          # The files belong to root, so the exporter reads them as any other user. No other container mounts them.
          secret: {secretName: codearts-repo-exporter, defaultMode: 0444, optional: true}
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: codearts-repo-exporter
  labels:
    # Set this to the name of your kube-prometheus-stack's Helm release, or its Prometheus ignores this object.
    release: kube-prometheus-stack
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: my-app}
  podMetricsEndpoints:
    - port: codearts-repo
      path: /metrics
      interval: 1m
      scrapeTimeout: 10s
      # A pod's own team or project_id must not replace the exporter's.
      honorLabels: true
      relabelings:
        # The rules know the exporter by this job name.
        - {targetLabel: job, replacement: codearts_repo}
