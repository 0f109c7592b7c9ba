/** Follows a link as a click on it would, leaving this page and its connections as they are. */
export function follow(attributes: Partial<HTMLAnchorElement>): void {
  Object.assign(document.createElement("a"), attributes).click();
}

export const openInNewTab = (href: string): void => follow({ href, target: "_blank", rel: "noopener noreferrer" });
