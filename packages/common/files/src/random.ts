import { closeSync, openSync, readSync } from "node:fs";

/** Fills up to 256 bytes with secure random numbers. node:crypto would cost the supervisor 5 ms and a megabyte. */
export function fillRandomly<Numbers extends NodeJS.TypedArray>(numbers: Numbers): Numbers {
  const device = openSync("/dev/urandom", "r");
  try {
    if (readSync(device, numbers) < numbers.byteLength) throw new Error("/dev/urandom gave too few bytes");
    return numbers;
  } finally {
    closeSync(device);
  }
}
