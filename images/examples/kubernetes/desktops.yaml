# Two desktops, each with a volume and a host name of its own, under the restricted security profile.
# Set the image, the host names and WEB_TRUSTED_PROXIES, then:
#
#   kubectl apply -f desktops.yaml
#   kubectl -n desktops create secret generic desktop --from-env-file=FILE   # username=, password= and token=
#   kubectl -n desktops create secret tls desktops-tls --cert=FILE --key=FILE
apiVersion: v1
kind: Namespace
metadata:
  name: desktops
  labels:
    pod-security.kubernetes.io/enforce: restricted
---
apiVersion: apps/v1
kind: StatefulSet
metadata: { name: desktop, namespace: desktops }
spec:
  serviceName: desktop
  replicas: 2
  podManagementPolicy: Parallel
  selector:
    matchLabels: { app: desktop }
  template:
    metadata:
      labels: { app: desktop }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        fsGroup: 1000
        # Otherwise every start would open the keys in /config to the group.
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: desktop
          image: registry.example/mousepad-desktop
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          env:
            - { name: WEB_AUTHENTICATION, value: "1" }
            # The addresses of the ingress controller's pods, where TLS ends.
            - { name: WEB_TRUSTED_PROXIES, value: 10.244.0.0/16 }
            - { name: VNC_LISTENING_PORT, value: "-1" }
            - { name: APP_START_ON_CONNECT, value: "1" }
            - { name: APP_IDLE_STOP, value: "1800" }
            - name: WEB_AUTHENTICATION_USERNAME
              valueFrom:
                secretKeyRef: { name: desktop, key: username }
            - name: WEB_AUTHENTICATION_PASSWORD
              valueFrom:
                secretKeyRef: { name: desktop, key: password }
            - name: WEB_API_TOKEN
              valueFrom:
                secretKeyRef: { name: desktop, key: token }
          ports:
            - { name: web, containerPort: 5800 }
          startupProbe:
            httpGet: { path: /healthz, port: web }
            periodSeconds: 2
            failureThreshold: 150
          readinessProbe:
            httpGet: { path: /healthz, port: web }
            timeoutSeconds: 10
          livenessProbe:
            httpGet: { path: /healthz, port: web }
            periodSeconds: 30
            timeoutSeconds: 10
          resources:
            requests: { cpu: 20m, memory: 160Mi }
            limits: { memory: 1Gi }
          volumeMounts:
            - { name: config, mountPath: /config }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: tmp, emptyDir: {} }
  volumeClaimTemplates:
    - metadata: { name: config }
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 1Gi }
---
apiVersion: v1
kind: Service
metadata: { name: desktop, namespace: desktops }
spec:
  clusterIP: None
  selector: { app: desktop }
  ports: [{ name: web, port: 5800 }]
---
# Desktops are not copies of one another, so each has a service of its own.
apiVersion: v1
kind: Service
metadata: { name: desktop-0, namespace: desktops }
spec:
  selector: { statefulset.kubernetes.io/pod-name: desktop-0 }
  ports: [{ name: web, port: 5800 }]
---
apiVersion: v1
kind: Service
metadata: { name: desktop-1, namespace: desktops }
spec:
  selector: { statefulset.kubernetes.io/pod-name: desktop-1 }
  ports: [{ name: web, port: 5800 }]
---
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata: { name: desktops, namespace: desktops }
spec:
  tls:
    - { hosts: ["*.desktops.example"], secretName: desktops-tls }
  rules:
    - host: desktop-0.desktops.example
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service: { name: desktop-0, port: { name: web } }
    - host: desktop-1.desktops.example
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service: { name: desktop-1, port: { name: web } }
