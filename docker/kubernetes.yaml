# Push the image where your cluster can pull it, name it below, and then:
#   kubectl create secret generic sluice --from-literal=admin-token="$(openssl rand -hex 32)"
#   kubectl apply -f docker/kubernetes.yaml
apiVersion: v1
kind: ConfigMap
metadata:
  name: sluice
data:
  # Each pod counts for itself. Add store.redis to share limits, and to keep quotas when a pod is replaced.
  gateway.yaml: |
    # The Service needs a moment to stop sending to a pod that is stopping.
    shutdownDelay: 5s
    admin:
      address: "0.0.0.0:9901"
      token: "${SLUICE_ADMIN_TOKEN}"
  apis.yaml: |
    id: hello
    listenPath: /hello/
    auth: none
    policies:
      - respond: {body: Hello from Sluice}
    ---
    id: orders
    listenPath: /orders/
    auth: none
    upstream: http://orders.default.svc.cluster.local
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: sluice
spec:
  replicas: 2
  selector:
    matchLabels: {app: sluice}
  template:
    metadata:
      labels: {app: sluice}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9901"}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # Longer than shutdownDelay and shutdownGrace together.
      terminationGracePeriodSeconds: 50
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: sluice
          image: sluice:0.1.0
          env:
            - name: SLUICE_ADMIN_TOKEN
              valueFrom:
                secretKeyRef: {name: sluice, key: admin-token}
          ports:
            - {name: http, containerPort: 8080}
            - {name: admin, containerPort: 9901}
          startupProbe:
            httpGet: {path: /ready, port: admin}
            periodSeconds: 1
            failureThreshold: 60
          readinessProbe:
            httpGet: {path: /ready, port: admin}
            periodSeconds: 5
            timeoutSeconds: 3
          livenessProbe:
            httpGet: {path: /health, port: admin}
            periodSeconds: 10
            timeoutSeconds: 3
          resources:
            requests: {cpu: "1", memory: 512Mi}
            limits: {memory: 512Mi}
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            # Mounted whole: a subPath would never see the ConfigMap change.
            - {name: configuration, mountPath: /etc/sluice, readOnly: true}
            - {name: state, mountPath: /var/lib/sluice}
      volumes:
        - name: configuration
          configMap:
            name: sluice
            items:
              - {key: gateway.yaml, path: gateway.yaml}
              - {key: apis.yaml, path: apis/apis.yaml}
        - name: state
          emptyDir: {}
---
apiVersion: v1
kind: Service
metadata:
  name: sluice
spec:
  selector: {app: sluice}
  ports:
    - {name: http, port: 80, targetPort: http}
