const block = (className: string): HTMLElement => Object.assign(document.createElement("div"), { className });

/** noVNC's place on the page. It grows beyond the viewport when the picture is magnified. */
export const screen = block("screen");
export const viewport = block("viewport");
viewport.append(screen);
