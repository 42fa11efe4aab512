# Daemons that share the PCM topic, a PostgreSQL database and a bucket; see docs/scaling.md.
# Set the image, the brokers, the database and the bucket, then:
#   kubectl create secret generic spotwatch --from-literal=SPOTWATCH_TOKEN=$(openssl rand -hex 24) \
#     --from-literal=DB_PASSWORD=... --from-literal=AWS_ACCESS_KEY_ID=... --from-literal=AWS_SECRET_ACCESS_KEY=...
#   kubectl apply -f deploy/kubernetes.yaml
apiVersion: v1
kind: ConfigMap
metadata:
  name: spotwatch
data:
  spotwatch.yaml: |
    # Add ads on the console's Templates page. Each pod's folder follows the shared library.
    templates: /var/lib/spotwatch/ads
    dataDir: /var/lib/spotwatch/data
    database: {url: "jdbc:postgresql://postgres/spotwatch", user: spotwatch, password: "${DB_PASSWORD}"}
    objects: {bucket: spotwatch, endpoint: "http://objects:8333"}
    http:
      bind: 0.0.0.0
      token: ${SPOTWATCH_TOKEN}
    kafka:
      bootstrapServers: kafka:9092
      groupId: spotwatch
    channels:
      - id: "*"
        kafka: {topic: spotwatch.pcm}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: spotwatch
spec:
  serviceName: spotwatch
  replicas: 3
  podManagementPolicy: Parallel
  selector:
    matchLabels: { app: spotwatch }
  template:
    metadata:
      labels: { app: spotwatch }
    spec:
      terminationGracePeriodSeconds: 20
      automountServiceAccountToken: false
      securityContext: { runAsNonRoot: true, fsGroup: 10001, seccompProfile: { type: RuntimeDefault } }
      containers:
        - name: spotwatch
          image: spotwatch:0.1.0
          args: [run, --config, /etc/spotwatch/spotwatch.yaml]
          envFrom: [{ secretRef: { name: spotwatch } }]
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
  # It holds what waits while the database or the bucket is away.
  volumeClaimTemplates:
    - metadata: { name: data }
      spec: { accessModes: [ReadWriteOnce], resources: { requests: { storage: 50Gi } } }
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
  selector: { app: spotwatch }
  ports: [{ name: http, port: 8460 }]
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: spotwatch
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app: spotwatch }
