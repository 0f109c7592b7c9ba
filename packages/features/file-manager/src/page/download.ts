import { follow } from "@baseimage-gui/page";

/** The address comes from a server that the page's own address can name, so it is not trusted. */
export function download(address: string, name: string): void {
  if (/^download\/[\w-]+$/.test(address)) follow({ href: address, download: name });
}
