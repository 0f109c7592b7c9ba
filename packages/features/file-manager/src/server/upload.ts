import { type FileHandle, link, open, rename, statfs, unlink } from "node:fs/promises";
import { join } from "node:path";
import { PIECE_BYTES } from "../protocol.ts";
import { type Destination, reachDestination } from "./destination.ts";
import { newPartName, type PartRegister } from "./parts.ts";
import type { Place } from "./place.ts";
import { Refusal } from "./refusal.ts";
import type { Rules } from "./rules.ts";

export interface UploadRequest {
  path: string;
  size: number;
  overwrite: boolean;
}

/** A file on its way in. It gets its name, and replaces another, only when all of it is on the disk. */
export class Upload {
  private readonly partName = newPartName();
  private readonly request: UploadRequest;
  private readonly folder: Place;
  private readonly name: string;
  private readonly register: PartRegister;
  private file: FileHandle | undefined;
  private received = 0;

  private constructor(request: UploadRequest, { folder, name }: Destination, register: PartRegister) {
    this.request = request;
    this.folder = folder;
    this.name = name;
    this.register = register;
  }

  static async begin(rules: Rules, request: UploadRequest, register: PartRegister): Promise<Upload> {
    const destination = await reachDestination(rules, request.path, request.overwrite);
    const upload = new Upload(request, destination, register);
    try {
      await upload.createPart(destination);
      return upload;
    } catch (error) {
      await upload.close();
      throw error;
    }
  }

  async write(piece: Buffer): Promise<void> {
    if (piece.length > PIECE_BYTES)
      throw new Refusal("badRequest", { code: "EMSGSIZE", sentence: `A piece can have ${PIECE_BYTES} bytes at most.` });
    this.received += piece.length;
    if (this.received > this.request.size)
      throw new Refusal("badRequest", { sentence: "More has come than the file's size." });
    await this.file?.writeFile(piece);
  }

  async finish(): Promise<void> {
    if (this.received < this.request.size)
      throw new Refusal("badRequest", { sentence: "Less has come than the file's size." });
    await this.file?.datasync();
    const [part, target] = [this.folder.at(this.partName), this.folder.at(this.name)];
    if (this.request.overwrite) await rename(part, target);
    else {
      // Unlike a rename, a link never replaces what has appeared meanwhile. But FAT and some shares have no links.
      await link(part, target).catch(async () => {
        if (await this.folder.statsOf(this.name)) throw new Refusal("exists");
        await rename(part, target);
      });
    }
    await this.folder.sync();
  }

  /** Removes the part, finished or not. */
  async close(): Promise<void> {
    await this.file?.close().catch(() => {});
    await unlink(this.folder.at(this.partName)).catch(() => {});
    await this.register.remove(this.partName);
    await this.folder[Symbol.asyncDispose]();
  }

  private async createPart({ existing }: Destination): Promise<void> {
    await this.register.add(join(this.folder.path, this.partName));
    this.file = await open(this.folder.at(this.partName), "wx");
    // Some network and FUSE disks report no size at all.
    const { blocks, bavail, bsize } = await statfs(this.folder.at());
    if (blocks > 0 && this.request.size > bavail * bsize) throw new Refusal("diskFull");
    if (!existing?.isFile()) return;
    // Whoever could use the old file through its group can use the new one, where this user may see to that.
    await this.file.chown(-1, existing.gid).catch(() => {});
    await this.file.chmod(existing.mode & 0o777).catch(() => {});
  }
}
