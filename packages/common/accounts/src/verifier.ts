import { once } from "node:events";
import { Worker } from "node:worker_threads";

const WORKER_FILE = "/opt/base/lib/auth/verify-worker.cjs";
const QUEUE_LIMIT = 64;
const IDLE_MS = 30_000;

/** Checks passwords one at a time on a thread of its own, which exists only around logins. */
export class Verifier {
  private worker: Worker | undefined;
  private idleTimer: NodeJS.Timeout | undefined;
  private last: Promise<unknown> = Promise.resolve();
  private waiting = 0;
  private readonly workerFile: string | URL;

  constructor(workerFile: string | URL = WORKER_FILE) {
    this.workerFile = workerFile;
  }

  get isFull(): boolean {
    return this.waiting >= QUEUE_LIMIT;
  }

  readonly matches = (password: string, hash: string): Promise<boolean> => {
    this.waiting++;
    const result = this.last.then(() => this.ask(password, hash));
    this.last = result.catch(() => this.dismissWorker()).finally(() => this.waiting--);
    return result;
  };

  private async ask(password: string, hash: string): Promise<boolean> {
    clearTimeout(this.idleTimer);
    this.worker ??= new Worker(this.workerFile, { execArgv: [] });
    this.worker.postMessage([password, hash]);
    const [isMatch] = await once(this.worker, "message");
    this.idleTimer = setTimeout(() => this.dismissWorker(), IDLE_MS);
    return isMatch === true;
  }

  private dismissWorker(): void {
    void this.worker?.terminate();
    this.worker = undefined;
  }
}
