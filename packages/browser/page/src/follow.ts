/** Follows a link as a click on it would, leaving this page and its connections as they are. */
function follow(attributes: Partial<HTMLAnchorElement>): void {
  Object.assign(document.createElement("a"), attributes).click();
}

export const openInNewTab = (href: string): void => follow({ href, target: "_blank", rel: "noopener noreferrer" });

/** The address comes from a server that the page's own address can name, so it is not trusted. */
export function download(address: string, name: string): void {
  if (/^download\/[\w-]+$/.test(address)) follow({ href: address, download: name });
}
