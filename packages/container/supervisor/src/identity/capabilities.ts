import { readFileSync } from "node:fs";

const BITS = { CHOWN: 0n, DAC_OVERRIDE: 1n, SETGID: 6n, SETUID: 7n };
let effective: bigint | undefined;

export function hasCapability(name: keyof typeof BITS): boolean {
  effective ??= BigInt(`0x${/^CapEff:\s*(\w+)/m.exec(readFileSync("/proc/self/status", "utf8"))?.[1] ?? 0}`);
  return ((effective >> BITS[name]) & 1n) === 1n;
}

/** False under `--user`, and for a root without the capabilities, as under `--cap-drop ALL`. */
export function canSwitchUser(): boolean {
  return process.getuid?.() === 0 && hasCapability("SETUID") && hasCapability("SETGID");
}
