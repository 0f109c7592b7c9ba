{{- $name := printf "%s-gateway" .Release.Name }}
# The gateway puts its key and its htpasswd file in here. An upgrade leaves them alone, and so does an uninstall.
apiVersion: v1
kind: Secret
metadata:
  name: {{ $name }}
  annotations: { helm.sh/resource-policy: keep }
---
apiVersion: v1
kind: ServiceAccount
metadata: { name: {{ $name }} }
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata: { name: {{ $name }} }
rules:
  - { apiGroups: [apps], resources: [statefulsets], verbs: [get, create, update, delete] }
  - { apiGroups: [""], resources: [pods], verbs: [get, list] }
  - { apiGroups: [""], resources: [persistentvolumeclaims], verbs: [list, delete] }
  # They say why a pod was refused.
  - { apiGroups: [""], resources: [events], verbs: [list] }
  - { apiGroups: [""], resources: [secrets], resourceNames: [{{ $name }}], verbs: [get, update] }
  # Each records a logout.
  - { apiGroups: [coordination.k8s.io], resources: [leases], verbs: [list, create, delete] }
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata: { name: {{ $name }} }
roleRef: { apiGroup: rbac.authorization.k8s.io, kind: Role, name: {{ $name }} }
subjects: [{ kind: ServiceAccount, name: {{ $name }}, namespace: {{ quote .Release.Namespace }} }]
