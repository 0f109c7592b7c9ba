// Stands in for kube-proxy, for the one service that pods need: the API server's.
import { connect, createServer } from "node:net";
import { pipeline } from "node:stream";

createServer((pod) => pipeline(pod, connect(6443, "10.244.0.1"), pod, () => {})).listen(443, "10.96.0.1", () =>
  console.log("listening"),
);
