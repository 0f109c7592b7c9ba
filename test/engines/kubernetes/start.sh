#!/bin/sh
# start.sh PROGRAMS STATE
# Runs a one-node Kubernetes, as the first process of new network, mount and process namespaces. It prints "ready", and
# ends with all that it has started when its standard input closes. It has no DNS and no kube-proxy.
set -eu
[ $$ = 1 ] || { echo "This would change the machine's network and mounts. cluster.ts starts it properly." >&2 && exit 2; }
state=$2
cd "$state"
# In the range that the example trusts as its proxies'.
node=10.244.0.1
# Where pods look for the API server.
service=10.96.0.1
PATH=$state/programs/bin:$PATH:/usr/sbin:/sbin
export KUBECONFIG="$state/kubeconfig"

launch() { "$@" </dev/null >"logs/$1.log" 2>&1 & }

retry() {
  deadline=$(($(date +%s) + 300))
  until "$@" >logs/waiting.log 2>&1; do
    [ "$(date +%s)" -lt "$deadline" ] || { echo "'$*' kept failing." >&2 && tail -n 15 logs/*.log >&2 && exit 1; }
    sleep 0.5
  done
}

isolate() {
  mkdir programs logs
  mount --bind "$1" programs
  # The components have fixed paths in these, some of which are those of the machine's own engine.
  for folder in /run /var/lib /var/log; do mount -t tmpfs tmpfs "$folder"; done
  # The kubelet sets these for the whole machine unless they have its values already.
  while read -r setting value; do
    echo "$value" >"/run/${setting##*/}"
    mount --bind "/run/${setting##*/}" "/proc/sys/$setting"
  done <<SETTINGS
kernel/keys/root_maxbytes 25000000
kernel/keys/root_maxkeys 1000000
kernel/panic 10
kernel/panic_on_oops 1
vm/overcommit_memory 1
vm/panic_on_oom 0
SETTINGS
  mount --make-rshared /
  # The bridge's own hardware address stays when a pod goes.
  ip -batch - <<LINKS
link set lo up
link add pods address 02:ba:5e:00:01:00 type bridge
address add $node/16 dev pods
address add $service/32 dev pods
link set pods up
LINKS
}

start_runtime() {
  mkdir network
  cat >network/pods.conflist <<JSON
{
  "name": "pods",
  "cniVersion": "1.0.0",
  "plugins": [{
    "type": "bridge",
    "bridge": "pods",
    "ipam": { "type": "host-local", "subnet": "10.244.0.0/16", "routes": [{ "dst": "$service/32", "gw": "$node" }] }
  }]
}
JSON
  cat >containerd.toml <<TOML
version = 2
root = "$state/images"
[grpc]
  address = "$state/containerd.sock"
[plugins."io.containerd.internal.v1.opt"]
  path = "/run/opt"
[plugins."io.containerd.grpc.v1.cri"]
  sandbox_image = "localhost/sandbox:test"
  restrict_oom_score_adj = true
[plugins."io.containerd.grpc.v1.cri".cni]
  bin_dir = "/usr/lib/cni"
  conf_dir = "$state/network"
TOML
  launch containerd --config containerd.toml
}

make_credentials() {
  openssl req -x509 -newkey rsa:2048 -noenc -subj /CN=cluster -addext "subjectAltName=IP:$node,IP:$service" \
    -keyout cluster.key -out cluster.crt 2>logs/openssl.log
  openssl rand -hex 24 >token
  echo "$(cat token),tester,tester,system:masters" >users.csv
  {
    kubectl config set-cluster test --server "https://$node:6443" --certificate-authority cluster.crt
    kubectl config set-credentials tester --token "$(cat token)"
    kubectl config set-context test --cluster test --user tester
    kubectl config use-context test
  } >/dev/null
}

start_control_plane() {
  launch etcd --data-dir /var/lib/etcd
  launch kube-apiserver --advertise-address "$node" --etcd-servers http://127.0.0.1:2379 \
    --tls-cert-file cluster.crt --tls-private-key-file cluster.key \
    --token-auth-file users.csv --authorization-mode RBAC \
    --service-account-issuer "https://$node:6443" \
    --service-account-key-file cluster.key --service-account-signing-key-file cluster.key \
    --service-cluster-ip-range 10.96.0.0/24 --kubelet-preferred-address-types InternalIP
  retry kubectl --cache-dir cache get --raw /readyz
  launch kube-scheduler --kubeconfig kubeconfig --leader-elect=false
  launch kube-controller-manager --kubeconfig kubeconfig --leader-elect=false --flex-volume-plugin-dir /run/volumes \
    --root-ca-file cluster.crt --service-account-private-key-file cluster.key
}

start_node() {
  # It leaves the machine's control groups alone, and evicts nothing for want of the machine's disk.
  cat >kubelet.yaml <<YAML
kind: KubeletConfiguration
apiVersion: kubelet.config.k8s.io/v1beta1
containerRuntimeEndpoint: unix://$state/containerd.sock
volumePluginDir: /run/volumes
authentication:
  anonymous: { enabled: true }
  webhook: { enabled: false }
authorization: { mode: AlwaysAllow }
makeIPTablesUtilChains: false
failSwapOn: false
cgroupsPerQOS: false
enforceNodeAllocatable: []
imageGCHighThresholdPercent: 100
evictionHard: { memory.available: 50Mi }
YAML
  launch kubelet --config kubelet.yaml --kubeconfig kubeconfig --root-dir "$state/kubelet" \
    --hostname-override node --node-ip "$node"
  retry kubectl --cache-dir cache wait node/node --for condition=Ready
}

isolate "$1"
start_runtime
make_credentials
start_control_plane
start_node
echo ready
read -r _ || true
