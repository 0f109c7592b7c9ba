import { basename } from "node:path";
import { actAs, type Identity } from "../identity/identity.ts";
import { listOffspringEntries, type ProcessEntry, readProcessFile } from "../processes.ts";

/**
 * The limit on file locks has had no effect since Linux 2.4. As a mark, it survives `setsid`, a double fork and an
 * emptied environment, and anyone may read it. dash calls it -w; bash and BusyBox, -x.
 */
const MARK = 2_147_480_000;
export const setMark = (mark = 0): string => `{ ulimit -Sx ${MARK - mark} || ulimit -Sw ${MARK - mark}; } 2>/dev/null`;

// The kernel cuts names at 15 characters.
const SHELLS = /^(ba|da|a|k|z)?sh$/;
/** What scripts wait and arrange windows with. */
const TOOLS = /^(sleep|usleep|xdotool|wmctrl|xprop|xwininfo|xdpyinfo|xset|xsetroot|xrdb|xrandr|setxkbmap)$/;
/** What libraries and scripts start on the side, and never stop. */
const HELPERS =
  /^(dbus-|gpg-agent|dirmngr|keyboxd|scdaemon|ssh-agent|gnome-keyring|kwalletd|xclip$|xsel$|autocutsel|unclutter|xsettingsd|at-spi|gvfs|dconf-|gconfd|xfconfd|xdg-(desktop|document|permission)|kdeinit|klauncher|kded|kglobalaccel|kactivitymanage|ibus-|fcitx|pulseaudio|pipewire|(chrome_)?crashpad|crashhelper)/;

export const isHelper = (name: string): boolean => HELPERS.test(name);

export interface Program {
  pid: number;
  /** Its parent's pid. */
  parent: number;
  name: string;
  command: string;
  /** In milliseconds since the host started. */
  startedAt: number;
  kind: "shell" | "tool" | "helper" | "other";
  /** It has loaded a client library of X11's. */
  isGraphical: boolean;
  /** The session bus started it, on someone's request. */
  isActivated: boolean;
}

function kindOf(name: string, command: string): Program["kind"] {
  if (isHelper(name)) return "helper";
  if (SHELLS.test(basename(command.split("\0")[0] ?? ""))) return "shell";
  return TOOLS.test(name) ? "tool" : "other";
}

type Leader = Pick<ProcessEntry, "pid" | "startedAt">;

/** All that descends from one launch, wherever it has gone since. */
export class Family {
  private readonly leader: Leader;
  private readonly user: Identity;
  private readonly marked: RegExp;

  constructor(leader: Leader, user: Identity, mark = 0) {
    this.marked = new RegExp(`^Max file locks +${MARK - mark} `, "m");
    this.leader = leader;
    this.user = user;
  }

  members(): ProcessEntry[] {
    return this.newcomers().filter((entry) => this.has(entry));
  }

  /** The members, and what the session bus has started since the launch, as it does for gnome-terminal. */
  programs(): Program[] {
    const candidates = this.newcomers().map((entry) => ({ ...entry, isActivated: !this.has(entry) }));
    // Without the capability SYS_PTRACE, only a process's own user may read its maps and its environment.
    return actAs(this.user, () =>
      candidates.flatMap(({ pid, parent, name, startedAt, isActivated }) => {
        if (isActivated && !`\0${readProcessFile(pid, "environ")}`.includes("\0DBUS_STARTER_ADDRESS=")) return [];
        // In this order, one that exits meanwhile is known by its empty command.
        const [maps, command] = [readProcessFile(pid, "maps"), readProcessFile(pid, "cmdline")];
        const kind = kindOf(name, command);
        const isGraphical = kind === "other" && /\/lib(X11|xcb)[.-]/.test(maps);
        return { pid, parent, name, command, startedAt, kind, isGraphical, isActivated };
      }),
    );
  }

  private newcomers(): ProcessEntry[] {
    return listOffspringEntries().filter(({ startedAt }) => startedAt >= this.leader.startedAt);
  }

  private has({ pid, session }: ProcessEntry): boolean {
    return session === this.leader.pid || this.marked.test(readProcessFile(pid, "limits"));
  }
}
