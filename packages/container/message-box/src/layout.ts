import type { Box, Size } from "@baseimage-gui/x-client/geometry";
import type { Options } from "./options.ts";
import { type Image, Picture } from "./picture.ts";
import type { Typesetter } from "./typesetter.ts";

const MARGIN = 20;
const GAP = 10;
const BADGE = 40;
const BUTTON = { width: 88, height: 34, padding: 16, radius: 6 };
const LEAST_WIDTH = 300;
const USUAL_TEXT_WIDTH = 480;

const LIGHT = { background: 0xf6f5f4, text: 0x1f2328, button: 0xffffff, border: 0xb9bec5, accent: 0x2563eb };
const DARK = { background: 0x2b2d31, text: 0xeceff3, button: 0x3c3f45, border: 0x5b6069, accent: 0x6ea8fe };
const BADGES: [image: RegExp, sign: string, colour: number][] = [
  [/error/, "×", 0xd1242f],
  [/warning/, "!", 0xc77700],
  [/question/, "?", 0x2563eb],
  [/info/, "i", 0x2563eb],
];

export interface Layout extends Size {
  buttons: Box[];
  paint(focused: number): Picture;
}

/** The badge and the text above, and the buttons below on the right. */
export function layOut(options: Options, screen: Size, isDark: boolean, typesetter: Typesetter): Layout {
  const theme = isDark ? DARK : LIGHT;
  const [, sign, badgeColour = 0] = BADGES.find(([image]) => image.test(options.image)) ?? [];
  const badge = sign ? typesetter.set(sign, { colour: 0xffffff, pixels: 26 }) : undefined;
  const textLeft = MARGIN + (badge ? BADGE + MARGIN : 0);
  const limit = {
    width: Math.max(
      100,
      Math.min(Math.max(options.width, textLeft + USUAL_TEXT_WIDTH), screen.width) - textLeft - MARGIN,
    ),
    height: Math.max(40, screen.height - 160),
  };
  const text = typesetter.set(options.text, { colour: theme.text, isMarkup: options.isMarkup, limit });
  const labels = options.buttons.map(({ label }) =>
    typesetter.set(label, { colour: theme.text, isMarkup: options.isMarkup }),
  );

  const widths = labels.map((label) => Math.max(BUTTON.width, label.width + 2 * BUTTON.padding));
  const rowWidth = (from: number): number => widths.slice(from).reduce((sum, each) => sum + each + GAP, -GAP);
  const wanted = Math.min(options.width, screen.width);
  const width = Math.max(LEAST_WIDTH, wanted, textLeft + text.width + MARGIN, rowWidth(0) + 2 * MARGIN);
  const textHeight = Math.max(text.height, badge ? BADGE : 0);
  const y = textHeight + 2 * MARGIN;
  const height = y + (labels.length > 0 ? BUTTON.height + MARGIN : 0);
  const buttons = widths.map((each, at) => ({
    x: width - MARGIN - rowWidth(at),
    y,
    width: each,
    height: BUTTON.height,
  }));

  const paint = (focused: number): Picture => {
    const picture = new Picture({ width, height }, theme.background);
    picture.draw(text, { x: textLeft, y: MARGIN, width: text.width, height: textHeight });
    if (badge) {
      const box = { x: MARGIN, y: MARGIN, width: BADGE, height: BADGE };
      picture.fill(box, BADGE / 2, badgeColour);
      picture.draw(badge, box);
    }
    for (const [at, box] of buttons.entries()) {
      const edge = at === focused ? 2 : 1;
      const face = { x: box.x + edge, y: box.y + edge, width: box.width - 2 * edge, height: box.height - 2 * edge };
      picture.fill(box, BUTTON.radius, at === focused ? theme.accent : theme.border);
      picture.fill(face, BUTTON.radius - edge, theme.button);
      picture.draw(labels[at] as Image, box);
    }
    return picture;
  };
  return { width, height, buttons, paint };
}
