# The exporter as a sidecar. Create its Secret first:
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
      securityContext:
        runAsNonRoot: true
        fsGroup: 65534
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: app # Your own container goes here.
          # The pod's runAsNonRoot refuses an image that runs as root. Give this container a runAsUser
          # other than 0 or, if it needs root, move runAsNonRoot to the exporter's container.
          image: my-registry.example/my-app:1.0
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
        - name: codearts-repo-exporter
          image: my-registry.example/codearts_repo_exporter:0.1.0 # Built from the Dockerfile.
          args:
            - --codearts.region=cn-north-4
            - --config.file=/etc/exporter/config/config.yml
            - --auth.credentials-file=/etc/exporter/secret/credentials
          ports:
            - {name: codearts-repo, containerPort: 19810}
          livenessProbe:
            httpGet: {path: /-/healthy, port: codearts-repo}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /-/ready, port: codearts-repo}
            timeoutSeconds: 5
          # For up to 1,000 projects. docs/deployment.md has the reasoning.
          resources:
            requests: {cpu: 20m, memory: 64Mi}
            limits: {memory: 192Mi}
          securityContext:
            runAsUser: 65534
            runAsGroup: 65534
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          # Whole volumes: a subPath mount never gets updates.
          volumeMounts:
            - {name: exporter-config, mountPath: /etc/exporter/config, readOnly: true}
            - {name: exporter-secret, mountPath: /etc/exporter/secret, readOnly: true}
      volumes:
        - name: exporter-config
          configMap: {name: codearts-repo-exporter}
        - name: exporter-secret
          secret: {secretName: codearts-repo-exporter, defaultMode: 0440}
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
