// The sessions of browsers that have given the VNC password. A session's user is its access.
import { watchFile } from "node:fs";
import { VNC_SESSIONS_FILE } from "@baseimage-gui/auth/paths";
import { Sessions } from "@baseimage-gui/auth/sessions";
import { errorMessage } from "@baseimage-gui/errors";
import { GENERATED_VNC_PASSWORD_FILE } from "@baseimage-gui/protocol";
import { readPasswordFile } from "../access/vnc-gate.ts";
import { warn, warnSparingly } from "../logs/index.ts";

const POLL_MS = 1000;
/** Timers stand still while the machine sleeps, and cannot be as long as a session. */
const LONGEST_WAIT_MS = 600_000;

function readPasswords(path: string): string | undefined {
  try {
    // It is empty for a moment while vncpasswd writes it.
    return readPasswordFile(path).toString("hex") || undefined;
  } catch (error) {
    warnSparingly("password", `The VNC password cannot be read, so no one is let in: ${errorMessage(error)}.`);
    return undefined;
  }
}

/** A session lasts for an hour at least, so a new one never expires before the next look. */
function endOnExpiry(sessions: Sessions): void {
  sessions.sweep();
  setTimeout(endOnExpiry, Math.min(sessions.nextExpiry - Date.now(), LONGEST_WAIT_MS), sessions).unref();
}

/** Nothing that is stored stands for the password, since 8 characters are soon guessed. */
export function keepVncSessions(passwordPath: string, lifetimeMs: number): Sessions {
  let known = readPasswords(passwordPath);
  let isReadable = true;
  // While the file cannot be read, the last password still finds the session that a logout is to end.
  const pepper = (): string => {
    const now = readPasswords(passwordPath);
    isReadable = now !== undefined;
    if (now !== undefined && known !== undefined && now !== known) sessions.closeAll("vncPasswordChanged");
    known = now ?? known;
    return known ?? "unreadable";
  };
  const sessions: Sessions = new Sessions({
    path: VNC_SESSIONS_FILE,
    lifetimeMs,
    credentialOf: () => (isReadable ? "" : undefined),
    availability: () => (isReadable ? "read" : "unreadable"),
    pepper,
    warn,
  });
  endOnExpiry(sessions);
  // The generated one changes only at a start.
  if (passwordPath !== GENERATED_VNC_PASSWORD_FILE)
    watchFile(passwordPath, { interval: POLL_MS, persistent: false }, pepper);
  return sessions;
}
