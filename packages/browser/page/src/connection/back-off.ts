const FIRST_DELAY_MS = 250;

/** No wait after the first failure in a row, then twice as long each time, up to `longest`. */
export function delayAfter(failures: number, longest: number): number {
  return failures <= 1 ? 0 : Math.min(FIRST_DELAY_MS * 2 ** (failures - 2), Math.max(longest, FIRST_DELAY_MS));
}
