import type { ResultOf } from "../protocol.ts";
import { type Answer, answerDownload, downloadName, type Question, reachDownload } from "./download.ts";
import { checkPath, toBytes } from "./names.ts";
import { Opener } from "./opener.ts";
import type { PartRegister } from "./parts.ts";
import { reachPath } from "./place.ts";
import type { Policy } from "./policy.ts";
import { asRefusal } from "./refusal.ts";
import { Tickets } from "./tickets.ts";

const DOWNLOAD_LIMIT = 96;

const plainAnswer = (status: number, text: string): Answer => ({
  status,
  headers: { "content-type": "text/plain; charset=utf-8" },
  body: `${text}\n`,
});

/** What all connections share. */
export class FileManager {
  readonly policy: Policy;
  readonly register: PartRegister;
  readonly opener = new Opener();
  private readonly tickets = new Tickets();
  private downloads = 0;

  constructor(policy: Policy, register: PartRegister) {
    this.policy = policy;
    this.register = register;
  }

  /** The first allowed folder that can be written to. */
  async home(): Promise<string | null> {
    const rules = await this.policy.rules();
    for (const path of this.policy.homes) {
      await using place = await reachPath(path, (real) => rules.allows(real)).catch(() => undefined);
      if (place?.stats.isDirectory() && (await place.isWritable())) return path;
    }
    return null;
  }

  /** Throws a `Refusal` if the path cannot be downloaded. */
  async offer(given: unknown): Promise<ResultOf<"download">> {
    try {
      const path = checkPath(given);
      await using place = await reachDownload(await this.policy.rules(), path);
      return { address: `download/${this.tickets.issue(path)}`, name: downloadName(path, place) };
    } catch (error) {
      throw asRefusal(error);
    }
  }

  /** Throws unless each path leads to something that the rules allow. */
  async realPaths(given: unknown[]): Promise<Buffer[]> {
    const rules = await this.policy.rules();
    const paths: Buffer[] = [];
    for (const path of given) {
      await using place = await reachPath(checkPath(path), (real) => rules.allows(real));
      paths.push(toBytes(place.path));
    }
    return paths;
  }

  /** The rules are applied again, since much can have changed under the path since the offer. */
  async download(ticket: string, asked: Question): Promise<Answer> {
    const path = this.tickets.redeem(ticket);
    if (!path) return plainAnswer(404, "This download has expired. Ask for the file again.");
    if (this.downloads >= DOWNLOAD_LIMIT)
      return plainAnswer(429, `${DOWNLOAD_LIMIT} downloads are running. Try later.`);
    const end = (): void => {
      this.downloads--;
      this.tickets.renew(ticket, path);
    };
    this.downloads++;
    const answer = await this.policy
      .rules()
      .then((rules) => answerDownload(rules, path, asked))
      .catch((error) => plainAnswer(404, asRefusal(error).message));
    if (typeof answer.body === "object") answer.body.once("close", end);
    else end();
    return answer;
  }
}
