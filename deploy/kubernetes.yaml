# Matchers that share the PCM topic and follow the templates topic; see docs/scaling.md.
# Set the image and the brokers, then:
#   kubectl create secret generic spotwatch --from-literal=token=$(openssl rand -hex 24)
#   kubectl apply -f deploy/kubernetes.yaml
apiVersion: v1
kind: ConfigMap
metadata:
  name: spotwatch
data:
  spotwatch.yaml: |
    dataDir: /var/lib/spotwatch/data
    http:
      bind: 0.0.0.0
      token: ${SPOTWATCH_TOKEN}
    kafka:
      bootstrapServers: kafka:9092
      groupId: spotwatch
      followTemplates: true
    # Kafka and the collector keep the evidence; a matcher needs it only until it is published.
    evidence: {retention: 1d}
    channels:
      - id: "*"
        kafka: {topic: spotwatch.pcm}
  collector.yaml: |
    dataDir: /var/lib/spotwatch/data
    http:
      bind: 0.0.0.0
      token: ${SPOTWATCH_TOKEN}
    kafka:
      bootstrapServers: kafka:9092
      groupId: spotwatch
      followTemplates: true
      collect: true
    channels: []
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: spotwatch-matcher
spec:
  serviceName: spotwatch
  replicas: 3
  podManagementPolicy: Parallel
  selector:
    matchLabels: { app: spotwatch, role: matcher }
  template:
    metadata:
      labels: { app: spotwatch, role: matcher }
    spec:
      terminationGracePeriodSeconds: 20
      automountServiceAccountToken: false
      securityContext: { runAsNonRoot: true, fsGroup: 10001, seccompProfile: { type: RuntimeDefault } }
      containers:
        - name: spotwatch
          image: spotwatch:0.1.0
          args: [run, --config, /etc/spotwatch/spotwatch.yaml]
          env:
            - { name: SPOTWATCH_TOKEN, valueFrom: { secretKeyRef: { name: spotwatch, key: token } } }
          ports: [{ name: http, containerPort: 8460 }]
          livenessProbe: { httpGet: { path: /healthz, port: http }, initialDelaySeconds: 20, timeoutSeconds: 5 }
          readinessProbe: { httpGet: { path: /readyz, port: http } }
          resources: { requests: { cpu: "2", memory: 2Gi }, limits: { memory: 2Gi } }
          securityContext:
            { allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: { drop: [ALL] } }
          volumeMounts:
            - { name: config, mountPath: /etc/spotwatch }
            - { name: data, mountPath: /var/lib/spotwatch }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: config, configMap: { name: spotwatch } }
        - { name: tmp, emptyDir: {} }
  volumeClaimTemplates:
    - metadata: { name: data }
      spec: { accessModes: [ReadWriteOnce], resources: { requests: { storage: 50Gi } } }
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: spotwatch-collector
spec:
  serviceName: spotwatch
  replicas: 1
  selector:
    matchLabels: { app: spotwatch, role: collector }
  template:
    metadata:
      labels: { app: spotwatch, role: collector }
    spec:
      automountServiceAccountToken: false
      securityContext: { runAsNonRoot: true, fsGroup: 10001, seccompProfile: { type: RuntimeDefault } }
      containers:
        - name: spotwatch
          image: spotwatch:0.1.0
          args: [run, --config, /etc/spotwatch/collector.yaml]
          env:
            - { name: SPOTWATCH_TOKEN, valueFrom: { secretKeyRef: { name: spotwatch, key: token } } }
          ports: [{ name: http, containerPort: 8460 }]
          readinessProbe: { httpGet: { path: /readyz, port: http } }
          resources: { requests: { cpu: "1", memory: 1Gi }, limits: { memory: 1Gi } }
          securityContext:
            { allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: { drop: [ALL] } }
          volumeMounts:
            - { name: config, mountPath: /etc/spotwatch }
            - { name: data, mountPath: /var/lib/spotwatch }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: config, configMap: { name: spotwatch } }
        - { name: tmp, emptyDir: {} }
  volumeClaimTemplates:
    - metadata: { name: data }
      spec: { accessModes: [ReadWriteOnce], resources: { requests: { storage: 500Gi } } }
---
# Names every pod, for Prometheus.
apiVersion: v1
kind: Service
metadata:
  name: spotwatch
spec:
  clusterIP: None
  # A pod that is stuck is not ready, and is the one that must still be scraped.
  publishNotReadyAddresses: true
  selector: { app: spotwatch }
  ports: [{ name: http, port: 8460 }]
---
apiVersion: v1
kind: Service
metadata:
  name: spotwatch-console
spec:
  selector: { app: spotwatch, role: collector }
  ports: [{ name: http, port: 8460 }]
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: spotwatch-matcher
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app: spotwatch, role: matcher }
