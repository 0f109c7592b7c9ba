import type { Batch, Operation, ResultOf } from "../protocol.ts";
import { makeFolder, renameEntry } from "./changes.ts";
import { deleteEntry } from "./delete.ts";
import type { FileManager } from "./file-manager.ts";
import { listEntries } from "./listing.ts";
import { checkName, checkPath } from "./names.ts";
import { canOpen } from "./opener.ts";
import { reachPath } from "./place.ts";
import { Refusal } from "./refusal.ts";
import type { Rules } from "./rules.ts";
import { Upload } from "./upload.ts";

type Fields = Record<string, unknown>;
type Handlers = { [Name in Operation]: (request: Fields) => Promise<ResultOf<Name> | undefined> };

/** One connection's requests. Nothing in them is trusted. */
export class Session {
  private readonly manager: FileManager;
  private readonly sendBatch: (batch: Batch) => Promise<void>;
  private upload: Upload | undefined;

  constructor(manager: FileManager, sendBatch: (batch: Batch) => Promise<void>) {
    this.manager = manager;
    this.sendBatch = sendBatch;
  }

  private readonly handlers: Handlers = {
    home: async () => ({ path: await this.manager.home() }),
    list: ({ path }) => this.list(checkPath(path)),
    makeFolder: async ({ path, mayExist }) => void (await makeFolder(await this.rules(), checkPath(path), !!mayExist)),
    rename: async ({ path, name }) => void (await renameEntry(await this.rules(), checkPath(path), checkName(name))),
    delete: async ({ path, keepsFolder }) =>
      void (await deleteEntry(await this.rules(), checkPath(path), !!keepsFolder)),
    download: ({ path }) => this.manager.offer(path),
    canOpen: async () => ({ canOpen: await canOpen() }),
    open: async ({ path }) => void (await this.manager.opener.open(await this.rules(), checkPath(path))),
    upload: (request) => this.beginUpload(request),
    finishUpload: async () => {
      await this.currentUpload()
        .finish()
        .finally(() => this.dropUpload());
    },
    cancelUpload: () => this.dropUpload(),
  };

  async handle(request: Fields | null): Promise<object> {
    const type = String(request?.type);
    if (!request || !Object.hasOwn(this.handlers, type)) throw new Refusal("badRequest");
    return (await this.handlers[type as Operation](request)) ?? {};
  }

  async takePiece(piece: Buffer): Promise<object> {
    try {
      await this.currentUpload().write(piece);
      return {};
    } catch (error) {
      await this.dropUpload();
      throw error;
    }
  }

  async dropUpload(): Promise<undefined> {
    const { upload } = this;
    this.upload = undefined;
    await upload?.close();
  }

  private rules(): Promise<Rules> {
    return this.manager.policy.rules();
  }

  private currentUpload(): Upload {
    if (this.upload) return this.upload;
    throw new Refusal("uploadStalled");
  }

  private async beginUpload({ path, size, overwrite }: Fields): Promise<undefined> {
    await this.dropUpload();
    if (typeof size !== "number" || !Number.isSafeInteger(size) || size < 0) {
      throw new Refusal("badRequest", { sentence: "The size must be a whole number of bytes." });
    }
    const request = { path: checkPath(path), size, overwrite: overwrite === true };
    this.upload = await Upload.begin(await this.rules(), request, this.manager.register);
  }

  private async list(path: string): Promise<ResultOf<"list">> {
    const rules = await this.rules();
    await using folder = await reachPath(path, (real) => rules.shows(real));
    for await (const entries of listEntries(rules, folder)) await this.sendBatch({ entries });
    return { writable: rules.allows(folder.path) && (await folder.isWritable()) };
  }
}
