import { download as save } from "@baseimage-gui/page";
import { visible } from "./format.ts";

/**
 * Resolves with whether it has begun; if not, the viewer has been told why.
 * The address comes from a server that the page's own address can name, so it is not trusted.
 */
export async function download(address: string, name: string): Promise<boolean> {
  return /^download\/[\w-]+$/.test(address) && save(address, visible(name));
}
