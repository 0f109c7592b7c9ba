import type { FileAccess } from "@baseimage-gui/file-manager/access";
import type { Desktop } from "@baseimage-gui/session/desktop";
import type { Page } from "@baseimage-gui/web";
import { type Answer, type Drop, MOST_LIST_BYTES, MOST_PATHS, type Offer, type Point } from "../protocol.ts";
import { dragOnto } from "./drag.ts";
import { Source } from "./source.ts";
import { findTarget } from "./target.ts";
import { uriList } from "./uri-list.ts";

/** Of all pages together. */
const MOST_WAITING = 16;

/** Hands files to the window at a point. The X server has one selection for drags, so they take turns. */
export class Dropper {
  readonly #desktop: Desktop;
  readonly #files: FileAccess;
  #last: Promise<unknown> = Promise.resolve();
  #waiting = 0;

  constructor(desktop: Desktop, files: FileAccess) {
    this.#desktop = desktop;
    this.#files = files;
  }

  async aim(point: Point): Promise<Answer> {
    const target = await findTarget((await this.#desktop.reach()).connection, point);
    return target ? { window: target.window } : { failure: "refused" };
  }

  async drop(request: Drop, paths: Buffer, page: Page<Offer>): Promise<Answer> {
    if (this.#waiting >= MOST_WAITING) return { failure: "busy" };
    this.#waiting++;
    const answer = this.#last.then(() => this.#dropNow(request, JSON.parse(paths.toString()), page));
    this.#last = answer.catch(() => {}).finally(() => this.#waiting--);
    return answer;
  }

  async #dropNow(request: Drop, given: unknown[], { ended, visitor }: Page<Offer>): Promise<Answer> {
    if (given.length > MOST_PATHS) return { failure: "tooMany" };
    const paths = await this.#files.realPaths(given).catch(() => []);
    if (paths.length === 0 || ended.aborted || visitor.isStillAllowed?.() === false) return { failure: "forbidden" };
    const list = uriList(paths);
    if (list.length > MOST_LIST_BYTES) return { failure: "tooMany" };
    // An upload can take long, and the files must not land in a window that has come there meanwhile.
    const target = await findTarget((await this.#desktop.requireSwitch("AcceptPointerEvents")).connection, request);
    if (!target || target.window !== request.window) return { failure: "moved" };
    const source = await Source.open(target, list);
    return { failure: await dragOnto(source, target.version, request).finally(() => source.retire()) };
  }
}
