# The exporter in a Deployment of its own. Apply this or ../sidecar.yml, not both: their objects share names.
# Create its Secret first:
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
  name: codearts-repo-exporter
spec:
  replicas: 1
  # On a bad file a new pod exits, and never gets ready. The old one then goes on serving.
  strategy:
    rollingUpdate: {maxUnavailable: 0}
  selector:
    matchLabels: {app.kubernetes.io/name: codearts-repo-exporter}
  template:
    metadata:
      labels: {app.kubernetes.io/name: codearts-repo-exporter}
    spec:
      containers:
        - name: codearts-repo-exporter
          image: my-registry.example/codearts_repo_exporter:0.3.0 # Built from the Dockerfile.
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
      volumes:
        - name: exporter-config
          configMap: {name: codearts-repo-exporter}
        - name: exporter-secret
          # The files belong to root, so the exporter reads them as any other user.
          secret: {secretName: codearts-repo-exporter, defaultMode: 0444}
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
    matchLabels: {app.kubernetes.io/name: codearts-repo-exporter}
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
