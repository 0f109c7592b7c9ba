export interface Size {
  width: number;
  height: number;
}

/** A rectangle of the screen. */
export interface Box extends Size {
  x: number;
  y: number;
}

export const between = (x: number, y: number, right: number, bottom: number): Box => ({
  x,
  y,
  width: right - x,
  height: bottom - y,
});

export const rightOf = ({ x, width }: Box): number => x + width;
export const bottomOf = ({ y, height }: Box): number => y + height;
export const areaOf = (size: Size | undefined): number => (size ? size.width * size.height : 0);
const isSomething = ({ width, height }: Size): boolean => width > 0 && height > 0;

export function overlap(a: Box, b: Box): Box | undefined {
  const [right, bottom] = [Math.min(rightOf(a), rightOf(b)), Math.min(bottomOf(a), bottomOf(b))];
  const both = between(Math.max(a.x, b.x), Math.max(a.y, b.y), right, bottom);
  return isSomething(both) ? both : undefined;
}

/** The smallest box around both. */
export function hull(a: Box | undefined, b: Box): Box {
  if (!a) return b;
  const [right, bottom] = [Math.max(rightOf(a), rightOf(b)), Math.max(bottomOf(a), bottomOf(b))];
  return between(Math.min(a.x, b.x), Math.min(a.y, b.y), right, bottom);
}

export const contains = (outer: Box, inner: Box): boolean => areaOf(overlap(outer, inner)) === areaOf(inner);
export const isSameBox = (a: Box, b: Box): boolean => contains(a, b) && contains(b, a);

function cutOut(box: Box, hole: Box): Box[] {
  const gone = overlap(box, hole);
  if (!gone) return [box];
  return [
    between(box.x, box.y, rightOf(box), gone.y),
    between(box.x, gone.y, gone.x, bottomOf(gone)),
    between(rightOf(gone), gone.y, rightOf(box), bottomOf(gone)),
    between(box.x, bottomOf(gone), rightOf(box), bottomOf(box)),
  ].filter(isSomething);
}

export function without(boxes: Box[], holes: Box[]): Box[] {
  return holes.reduce((left, hole) => left.flatMap((box) => cutOut(box, hole)), boxes);
}
