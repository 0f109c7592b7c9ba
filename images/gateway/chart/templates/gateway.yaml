{{- $name := printf "%s-gateway" .Release.Name }}
{{- if not .Values.desktops }}{{ fail "Name at least one image in the value desktops." }}{{ end }}
apiVersion: v1
kind: ConfigMap
metadata: { name: {{ $name }} }
binaryData:
  {{- range $index, $desktop := .Values.desktops }}{{ with $desktop.icon }}
  {{ $index }}.png: {{ nospace . | quote }}
  {{- end }}{{ end }}
---
apiVersion: apps/v1
kind: Deployment
metadata: { name: {{ $name }} }
spec:
  replicas: {{ .Values.replicas }}
  selector:
    matchLabels: { app.kubernetes.io/name: {{ $name }} }
  template:
    metadata:
      labels: { app.kubernetes.io/name: {{ $name }} }
      annotations: { desktops: {{ toJson .Values.desktops | sha256sum | quote }} }
    spec:
      serviceAccountName: {{ $name }}
      enableServiceLinks: false
      imagePullSecrets: {{ toJson .Values.imagePullSecrets }}
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: gateway
          image: {{ required "Name the gateway's image in the value image." .Values.image | quote }}
          imagePullPolicy: {{ .Values.imagePullPolicy }}
          args:
            - serve
            {{- range $variable, $value := .Values.environment }}
            - {{ printf "--env=%s=%s" $variable (kindIs "string" $value | ternary $value (toJson $value)) | replace "$" "$$" | quote }}
            {{- end }}
            {{- range $index, $desktop := .Values.desktops }}
            {{- $parts := list (required "Each of the desktops needs an image." $desktop.image) }}
            {{- with $desktop.id }}{{ $parts = append $parts (printf "id=%s" .) }}{{ end }}
            {{- if $desktop.icon }}{{ $parts = append $parts (printf "icon=/icons/%d.png" $index) }}{{ end }}
            {{- with $desktop.name }}{{ $parts = append $parts (printf "name=%v" .) }}{{ end }}
            - {{ join "," $parts | replace "$" "$$" | quote }}
            {{- end }}
          env:
            - { name: GATEWAY_NAME, value: {{ quote .Release.Name }} }
            - { name: GATEWAY_KUBERNETES, value: {{ quote .Release.Namespace }} }
            - { name: GATEWAY_LISTEN, value: "0.0.0.0:8080" }
            - { name: GATEWAY_URL, value: "https://{{ required "Give the gateway's name in the value host." .Values.host }}" }
            {{- range $option, $value := .Values.options }}
            - name: GATEWAY_{{ upper $option | replace "-" "_" }}
              value: {{ kindIs "slice" $value | ternary (join "," $value) (toString $value) | quote }}
            {{- end }}
          {{- with .Values.secretsFrom }}
          envFrom: [{ secretRef: { name: {{ quote . }} } }]
          {{- end }}
          ports: [{ name: web, containerPort: 8080 }]
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          startupProbe:
            httpGet: { path: /healthz, port: web }
            periodSeconds: 1
            failureThreshold: 120
          readinessProbe:
            httpGet: { path: /healthz, port: web }
            timeoutSeconds: 5
          livenessProbe:
            httpGet: { path: /healthz, port: web }
            periodSeconds: 30
            timeoutSeconds: 10
          resources: {{ toJson .Values.resources }}
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
            - { name: icons, mountPath: /icons }
      volumes:
        - { name: tmp, emptyDir: { medium: Memory, sizeLimit: 16Mi } }
        - { name: icons, configMap: { name: {{ $name }} } }
---
apiVersion: v1
kind: Service
metadata: { name: {{ $name }} }
spec:
  selector: { app.kubernetes.io/name: {{ $name }} }
  ports: [{ name: web, port: 80, targetPort: web }]
