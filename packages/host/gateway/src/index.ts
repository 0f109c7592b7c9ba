export type { Backend } from "./engines/backend.ts";
export { DockerBackend, describeImage } from "./engines/docker.ts";
export { connectKubernetes } from "./engines/kubernetes.ts";
export { runGateway } from "./gateway.ts";
export { Operator } from "./operator.ts";
