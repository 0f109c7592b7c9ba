// The newest things that the page cannot do without. They set the versions in packages/browser/site/oldest.json.
// What only one feature needs, such as WebCodecs, is for that feature to look for.

const REQUIREMENTS: (() => unknown)[] = [
  () => "noModule" in HTMLScriptElement.prototype,
  // Firefox 125.
  () => Intl.Segmenter,
  // Chrome 110. It stands for the library of ES2023, which tsconfig.browser.json allows.
  () => Array.prototype.toReversed,
  // Safari 16.4. The build turns it into a call, since older browsers could not parse it.
  () => /(?<=a)b/.test("ab"),
  () => CSS.supports("selector(:has(a))"),
  () => AbortSignal.timeout,
];

export function hasRequiredFeatures(): boolean {
  try {
    return REQUIREMENTS.every((isMet) => isMet());
  } catch {
    return false;
  }
}
