// What optional features build on.
//
// Styles: the classes `button` (also `primary`, `danger`), `field`, `row` and `hint`, and the variables of
// styles/theme.css. Load your own when first needed: `import url from "./my.css?url"`, then `loadStyles(url)`.
import type { ComponentType } from "preact";
import { preferences } from "./preferences.ts";
import { addTo, badges, cards, layers, sections, type Tool, tools } from "./slots.ts";

export { isOwnServer, openSocket, request, socketAddress } from "./addresses.ts";
export { writeLocal } from "./clipboard/local.ts";
export { iconUrl } from "./components/app-icon.tsx";
export { Problem } from "./components/card.tsx";
export { Dialog } from "./components/dialog.tsx";
export { restoreFocus as focusScreen } from "./components/focus.ts";
export { IconButton } from "./components/icon-button.tsx";
export { toast } from "./components/toasts.tsx";
export { useExpiry } from "./components/use-expiry.ts";
export { type ChannelClient, onMessage } from "./connection/channel-client.ts";
export { followPending, type Respond } from "./connection/follow-pending.ts";
export { keepOpen } from "./connection/keep-open.ts";
export { application, client, isConnected } from "./connection/state.ts";
export { type PageFeature, reportLoadFailure } from "./features.ts";
export * from "./follow.ts";
export { language, locale, plural, t } from "./languages/index.ts";
export { own, Sentence } from "./languages/own-text.tsx";
export { askBeforeLeaving } from "./leaving.ts";
export { closePanel } from "./panel/state.ts";
export { flag, parameter } from "./parameters.ts";
export { remember } from "./remember.ts";
export { densityForRatio, wantsSize } from "./screen/fit.ts";
export { webData } from "./web-data.ts";

export const { viewOnly } = preferences;

// Each of these returns the function that removes what it added.

/** A button among the panel's tools. */
export const addTool = (tool: Tool): (() => void) => addTo(tools, tool);
/** A row in the panel, below the tools. */
export const addSection = (section: ComponentType): (() => void) => addTo(sections, section);
/** A small lasting indicator. It renders nothing, or a `.badge` with an icon, a text and at most one button. */
export const addBadge = (badge: ComponentType): (() => void) => addTo(badges, badge);
/**
 * What waits for the user. It renders any number of `.notice` elements, each with a `strong` title and an `IconButton`
 * that dismisses it, then any of `p`, `progress` and a `.row` of buttons. `useExpiry` takes one away in time.
 */
export const addCard = (card: ComponentType): (() => void) => addTo(cards, card);
/** A `Dialog`. */
export const addLayer = (layer: ComponentType): (() => void) => addTo(layers, layer);

const stylesheets = new Map<string, Promise<void>>();

/** Resolves once the stylesheet applies. */
export function loadStyles(href: string): Promise<void> {
  const loading =
    stylesheets.get(href) ??
    new Promise<void>((resolve, reject) => {
      const link = Object.assign(document.createElement("link"), { rel: "stylesheet", href });
      link.onload = () => resolve();
      link.onerror = () => {
        stylesheets.delete(href);
        link.remove();
        reject(new Error(`${href} could not be loaded.`));
      };
      document.head.append(link);
    });
  stylesheets.set(href, loading);
  return loading;
}
