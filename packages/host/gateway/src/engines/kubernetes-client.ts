// A bundle of its own, which is so large that only a gateway on Kubernetes should have to load it.
export { AppsV1Api, CoordinationV1Api, CoreV1Api, KubeConfig } from "@kubernetes/client-node";
