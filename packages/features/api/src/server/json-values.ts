/** No call needs nearly as many. Parsed, an empty object takes twenty times the room of its text. */
export const MOST_VALUES = 10_000;

const [QUOTE, BACKSLASH, COMMA, OBJECT, ARRAY] = Buffer.from('"\\,{[');

/** Returns what takes JSON piece by piece, and says how many values have begun so far, give or take the empty ones. */
export function valueCounter(): (bytes: Buffer) => number {
  let [count, isInString, isEscaped] = [1, false, false];
  return (bytes) => {
    for (let at = 0; at < bytes.length; at++) {
      const byte = bytes[at];
      if (isEscaped) isEscaped = false;
      else if (byte === QUOTE) isInString = !isInString;
      else if (isInString) isEscaped = byte === BACKSLASH;
      else if (byte === COMMA || byte === OBJECT || byte === ARRAY) count++;
    }
    return count;
  };
}
