import type { JSX } from "preact";

/** Unicode's marks around text of unknown direction. */
const MARKS = /[\u2068\u2069]/g;

/** Marks the user's own text, such as a file's name, within a sentence that a toast, a dialog or `Sentence` shows. */
export const own = (text: string): string => `\u2068${text.replace(MARKS, "")}\u2069`;

/** Keeps the browser's translator away from what `own` has marked. */
export function Sentence({ text }: { text: string }): JSX.Element {
  const keep = (part: string): JSX.Element => <bdi translate={false}>{part}</bdi>;
  return <>{text.split(MARKS).map((part, index) => (index % 2 === 0 ? part : keep(part)))}</>;
}
