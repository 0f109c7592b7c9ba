// What a user would see as wrong in a page's layout. Each function resolves with a list of findings.

/** Runs in the page. */
function inspect(wanted) {
  for (const animation of document.getAnimations())
    if (animation.effect.getTiming().iterations === 1) animation.finish();
  const isShown = (element) =>
    element.checkVisibility({ visibilityProperty: true }) && !element.closest("[inert], .unseen, .typing, .xterm");
  const all = (selector) => [...document.querySelectorAll(selector)].filter(isShown);
  const nameOf = (element) => (element.ariaLabel ?? element.textContent).slice(0, 60) || element.className;
  const around = (element) => (element && element !== document.body ? [element, ...around(element.parentElement)] : []);
  const scrolls = (element) => getComputedStyle(element).overflowY === "auto";
  const windowBox = { left: 0, top: 0, right: innerWidth, bottom: innerHeight };
  const common = (a, b) => ({
    left: Math.max(a.left, b.left),
    top: Math.max(a.top, b.top),
    right: Math.min(a.right, b.right),
    bottom: Math.min(a.bottom, b.bottom),
  });
  const hasArea = ({ left, top, right, bottom }) => right - left > 1 && bottom - top > 1;
  const sticksOut = (box, of) => box.left < of.left - 1 || box.right > of.right + 1;
  const hangsOut = (box, of) => box.top < of.top - 3 || box.bottom > of.bottom + 3;
  /** Without what is scrolled away. */
  const seenPart = (element) =>
    around(element.parentElement)
      .filter(scrolls)
      .reduce((box, list) => common(box, list.getBoundingClientRect()), element.getBoundingClientRect());

  function* covered() {
    const boxes = all(".panel, .handle, .dialog, .card, .remark, .badge, .toast, .notice, .stack-controls > *, .keys")
      .concat(all(".overlays > .keyboard-button"))
      .map((element) => [nameOf(element), seenPart(element)])
      .filter(([, box]) => hasArea(box));
    for (const [at, [name, box]] of boxes.entries()) {
      if (sticksOut(box, windowBox) || hangsOut(box, windowBox)) yield `"${name}" leaves the window`;
      for (const [other, otherBox] of boxes.slice(at + 1)) {
        if (hasArea(common(box, otherBox))) yield `"${name}" overlaps "${other}"`;
      }
    }
    for (const control of all("button:enabled, input, select, textarea")) {
      const offsets = around(control).map((element) => [element, element.scrollTop]);
      control.scrollIntoView({ block: "center" });
      const { left, top, width, height } = control.getBoundingClientRect();
      const hit = document.elementFromPoint(left + width / 2, top + height / 2);
      // A table's heading stays on top of the row that is scrolled under it.
      const isReached = control.contains(hit) || hit?.closest("thead");
      if (!isReached) yield `"${nameOf(control)}" cannot be reached`;
      for (const [element, offset] of offsets) element.scrollTop = offset;
    }
  }

  function rectsOf(node, start, end) {
    const range = new Range();
    range.setStart(node, start);
    range.setEnd(node, end);
    return [...range.getClientRects()].filter(hasArea);
  }

  function* clippedIn(node) {
    const { data, parentElement } = node;
    const rects = rectsOf(node, 0, data.length);
    let isScrolled = false;
    for (const element of around(parentElement)) {
      isScrolled ||= scrolls(element);
      const hasEdge =
        getComputedStyle(element).overflowX !== "visible" || element.matches("button, .badge, .toast, .notice, .card");
      const edge = element.getBoundingClientRect();
      if (hasEdge && rects.some((rect) => sticksOut(rect, edge) || (!isScrolled && hangsOut(rect, edge)))) {
        return yield `"${data}" is cut off`;
      }
    }
    if (rects.some((rect) => sticksOut(rect, windowBox))) yield `"${data}" leaves the window`;
    for (const { 0: word, index } of data.matchAll(/[\p{sc=Latin}\p{sc=Cyrillic}]+/gu)) {
      if (rectsOf(node, index, index + word.length).length > 1) yield `"${word}" is broken in two`;
    }
  }

  function* clipped() {
    // The user's own words, such as a file's name, may be shortened.
    for (const element of all("body *").filter(({ translate }) => translate)) {
      for (const node of element.childNodes) if (node instanceof Text && node.data.trim()) yield* clippedIn(node);
    }
    // Nothing tells that a browser has cut off an option. But a list that may grow is as wide as its longest one.
    for (const select of all("select")) {
      const free = select.cloneNode(true);
      Object.assign(free.style, { position: "fixed", width: "max-content", minWidth: 0, maxWidth: "none" });
      select.after(free);
      if (free.offsetWidth > select.offsetWidth + 1)
        yield `One of "${[...select.options].map(({ text }) => text).join(", ")}" is cut off`;
      free.remove();
    }
    const ruler = new OffscreenCanvas(1, 1).getContext("2d");
    for (const field of all("input[placeholder], textarea[placeholder][rows='1']")) {
      const { fontSize, fontFamily, paddingLeft } = getComputedStyle(field);
      ruler.font = `${fontSize} ${fontFamily}`;
      const room = field.clientWidth - 2 * Number.parseFloat(paddingLeft);
      if (ruler.measureText(field.placeholder).width > room) yield `"${field.placeholder}" is cut off`;
    }
  }

  return [...new Set({ covered, clipped }[wanted]())];
}

async function find(page, wanted) {
  // Some controls appear only once the page has seen its new size.
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  return page.evaluate(inspect, wanted);
}

/** Boxes that overlap or leave the window, and controls that a click does not reach even after scrolling. */
export const findCovered = (page) => find(page, "covered");
/** The page's own text that is cut off, or broken within a word. */
export const findClipped = (page) => find(page, "clipped");

export const WINDOWS = {
  desktop: { width: 1366, height: 768 },
  small: { width: 660, height: 420 },
  phone: { width: 360, height: 740, hasTouch: true },
  "phone-on-its-side": { width: 740, height: 360, hasTouch: true },
};

/** Gives the page each of these windows in turn, and resolves with all findings. SCREENSHOTS names a folder for pictures. */
export async function inEachWindow(page, scene, finders, windows = WINDOWS) {
  page.devtools ??= await page.context().newCDPSession(page);
  const findings = [];
  for (const [name, { hasTouch = false, ...size }] of Object.entries(windows)) {
    // A finger gets larger controls.
    await page.devtools.send("Emulation.setTouchEmulationEnabled", { enabled: hasTouch });
    await page.setViewportSize(size);
    for (const finder of finders) findings.push(...(await finder(page)).map((text) => `${scene}, ${name}: ${text}`));
    if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/${scene}-${name}.png` });
  }
  return findings;
}
