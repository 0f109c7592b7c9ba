# The gateway's own image, from "baseimage-gui gateway image".
image: ""
imagePullPolicy: IfNotPresent
imagePullSecrets: []
replicas: 2

# Users open https://HOST/, and each desktop gets a name below it.
host: ""

# The images on offer. Each may also have an id and a name, and an icon as a PNG in base64.
#   - { image: registry.example/mousepad:1, name: Mousepad }
desktops: []

# Variables for every desktop, such as WEB_AUDIO: 1.
environment: {}

# The options of "baseimage-gui gateway serve --help", without their hyphens at the front.
options:
  # The addresses of the ingress controller's pods, where TLS ends.
  trusted-proxies: ""
  max-desktops: 50

# A secret with the keys GATEWAY_OIDC_CLIENT_SECRET or GATEWAY_METRICS_TOKEN.
secretsFrom: ""

ingress:
  enabled: true
  className: ""
  annotations: {}
  # It has to cover HOST and *.HOST.
  tlsSecret: ""

networkPolicy:
  enabled: true
  # Who may reach the gateway, as peers of a NetworkPolicy. Empty for anyone. With user-header, name your proxy here.
  gatewayFrom: []
  # What desktops may reach, as egress rules of a NetworkPolicy: DNS and the internet, but no private network.
  desktopEgress:
    - ports: [{ port: 53, protocol: UDP }, { port: 53, protocol: TCP }]
    - to:
        - ipBlock:
            cidr: 0.0.0.0/0
            except: [10.0.0.0/8, 100.64.0.0/10, 169.254.0.0/16, 172.16.0.0/12, 192.168.0.0/16]

resources:
  requests: { cpu: 50m, memory: 128Mi }
  limits: { memory: 1Gi }
