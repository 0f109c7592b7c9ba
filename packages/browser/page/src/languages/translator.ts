import { options, type VNode } from "preact";
import { language } from "./index.ts";
import { Sentence } from "./own-text.tsx";

const root = document.documentElement;

/** What an element says by itself, and through a `Sentence`. */
function wordsOf(child: unknown): string {
  if (Array.isArray(child)) return child.map(wordsOf).join("");
  if (typeof child === "string" || typeof child === "number") return String(child);
  const node = child as VNode<{ text: string }> | undefined;
  return node?.type === Sentence ? node.props.text : "";
}

/**
 * A browser's translator puts text nodes of its own in place of ours, and Preact would go on changing the old ones.
 * So on a translated page, an element is made anew whenever its words change.
 */
export function allowTranslator(): void {
  root.lang = language;
  const { vnode: others } = options;
  options.vnode = (node) => {
    const isTranslated = root.lang !== language || root.className.includes("translated");
    if (isTranslated && typeof node.type === "string") node.key ??= wordsOf(node.props.children) || undefined;
    others?.(node);
  };
}
