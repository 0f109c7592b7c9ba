import { parentPort } from "node:worker_threads";
import { matches } from "./hashes.ts";

parentPort?.on("message", ([password, hash]: [string, string]) => parentPort?.postMessage(matches(password, hash)));
