{{- $name := printf "%s-gateway" .Release.Name }}
{{- if .Values.ingress.enabled }}
{{- $hosts := list .Values.host (printf "*.%s" .Values.host) }}
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: {{ $name }}
  annotations: {{ toJson .Values.ingress.annotations }}
spec:
  {{- with .Values.ingress.className }}
  ingressClassName: {{ quote . }}
  {{- end }}
  tls:
    - hosts: {{ toJson $hosts }}
      secretName: {{ required "Name the certificate's secret in the value ingress.tlsSecret." .Values.ingress.tlsSecret | quote }}
  rules:
    {{- range $hosts }}
    - host: {{ quote . }}
      http:
        paths:
          - { path: /, pathType: Prefix, backend: { service: { name: {{ $name }}, port: { name: web } } } }
    {{- end }}
{{- end }}
{{- if and (index .Values.options "user-header") (not (and .Values.networkPolicy.enabled .Values.networkPolicy.gatewayFrom)) }}
{{ fail "With user-header, whoever reaches the gateway from a trusted address can be any user. Name your proxy in networkPolicy.gatewayFrom." }}
{{- end }}
{{- if .Values.networkPolicy.enabled }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: {{ .Release.Name }}-desktops }
spec:
  podSelector:
    matchLabels: { baseimage-gui.gateway: {{ quote .Release.Name }} }
  policyTypes: [Ingress, Egress]
  ingress:
    - from: [{ podSelector: { matchLabels: { app.kubernetes.io/name: {{ $name }} } } }]
      ports: [{ port: 5800 }]
  egress: {{ toJson .Values.networkPolicy.desktopEgress }}
{{- with .Values.networkPolicy.gatewayFrom }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: {{ $name }} }
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: {{ $name }} }
  policyTypes: [Ingress]
  ingress: [{ from: {{ toJson . }}, ports: [{ port: 8080 }] }]
{{- end }}
{{- end }}
