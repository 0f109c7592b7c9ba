import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { type Explanation, explain, quote } from "@baseimage-gui/errors";
import type { WindowQuestion } from "@baseimage-gui/protocol/probe";
import { DOUBT_FACTOR } from "@baseimage-gui/protocol/probe";
import type { Session } from "../build/session.ts";
import { inStep } from "../progress.ts";
import type { Subject } from "./subject.ts";
import { type Asking, NotSeen, SHARED_MEMORY_BYTES, STOP_SECONDS, Trial } from "./trial.ts";
import { Warnings } from "./warnings.ts";

export interface Examination {
  environment: string[];
  /** For the window; the rest gets at least BOOT_SECONDS. */
  seconds: number;
  title: string | undefined;
  /** How long the window has to stay. */
  settleSeconds: number;
  screenshot: string;
  signal: AbortSignal;
}

export interface Report {
  image: string;
  passed: boolean;
  checks: { name: string; passed: boolean; detail: string }[];
  /** They do not fail the test. */
  warnings: string[];
  screenshot: string | null;
  problem?: Explanation;
  /** The end of the container's log, after a failure. */
  log?: string[];
}

interface Check {
  name: string;
  /** Says what it found, or throws NotSeen. */
  run(): Promise<string>;
  failure: string;
  fix: string;
}

const BOOT_SECONDS = 120;
const LEAST_PAINT_SECONDS = 10;
const READ_THE_LOG = "The container's log says why.";

/** It is not repeated, but an emulator may need the user's whole time for it. */
const oneAttempt = ({ seconds, signal }: Examination): Asking => ({ seconds: 0, overtime: seconds, signal });

async function warnOfBlankWindow(trial: Trial, options: Examination, { warnings }: Report): Promise<void> {
  const seconds = Math.max(options.settleSeconds * DOUBT_FACTOR, LEAST_PAINT_SECONDS);
  const blank = await trial.probe("blankWindow", { ...oneAttempt(options), seconds, argument: options.title });
  if (!blank) return;
  warnings.push(
    explain({
      what: `The window ${quote(blank.title)} stayed blank (${blank.colour}) for ${seconds} s.`,
      consequence: "The application may lack a program, a font or a library, or wait for a file to open.",
      fix: 'Look at the screenshot, and at the log with "run --verbose". A slow one needs a longer --settle.',
    }),
  );
}

function checksOf(trial: Trial, subject: Subject, options: Examination, report: Report): Check[] {
  const { seconds, title, settleSeconds, signal } = options;
  const wait = { seconds: Math.max(seconds, BOOT_SECONDS), signal };
  const desktop: Check[] = [
    {
      name: "window",
      async run() {
        // A stand-in has no splash screen.
        const question: WindowQuestion = { title: title ?? "", settleSeconds: subject.isBare ? 0 : settleSeconds };
        const asking = { seconds, overtime: settleSeconds * DOUBT_FACTOR, argument: JSON.stringify(question), signal };
        const window = await trial.probe("realWindow", asking);
        await warnOfBlankWindow(trial, options, report);
        return quote(window.title);
      },
      failure: `No window ${title ? `with ${quote(title)} in its title ` : ""}appeared and stayed`,
      fix: "Look in the log for the application's errors. /startapp.sh must keep it in the foreground; a slow one needs a longer --timeout.",
    },
    {
      name: "web",
      async run() {
        const web = await trial.probe("web", wait);
        return web ? `${web.secure ? "HTTPS" : "HTTP"} ${web.status} on port ${web.port}` : "turned off";
      },
      failure: "The web server does not answer",
      fix: READ_THE_LOG,
    },
    {
      name: "vnc",
      async run() {
        const vnc = await trial.probe("vnc", wait);
        return vnc ? `${vnc.banner} on port ${vnc.port}${vnc.secure ? ", in TLS" : ""}` : "turned off";
      },
      failure: "The VNC server does not answer",
      fix: READ_THE_LOG,
    },
  ];
  const boot: Check = {
    name: "boot",
    run: () => trial.probe("healthy", wait).then(() => "healthy"),
    failure: "The container did not come up",
    fix: READ_THE_LOG,
  };
  return subject.flavour === "gui" ? [boot, ...desktop] : [boot];
}

function stopCheck(trial: Trial, wasKilled: () => boolean, options: Examination): Check {
  return {
    name: "stop",
    async run() {
      const { State } = await trial.container.inspect();
      if (!State.Running) throw new NotSeen(`it had ended by itself, with status ${await trial.exited}`);
      await trial.probe("alive", oneAttempt(options));
      const started = performance.now();
      const code = await trial.stop();
      const took = (performance.now() - started) / 1000;
      if (took >= STOP_SECONDS) throw new NotSeen(`it was still running after ${STOP_SECONDS} s`);
      if (wasKilled()) throw new NotSeen("a process ignored SIGTERM and had to be killed");
      if (code !== 0) throw new NotSeen(`it exited with status ${code}`);
      return `status 0 after ${took.toFixed(1)} s`;
    },
    failure: "The container did not stop cleanly",
    fix: 'Start the application with "exec" in /startapp.sh. If it needs time to save, raise SERVICES_GRACETIME. If it ignores SIGTERM, make /etc/services.d/app/kill a script that tells it to quit.',
  };
}

/** Boots an image and checks it as its users would meet it. The first failure ends the checks. */
export function examine({ engine, progress }: Session, subject: Subject, options: Examination): Promise<Report> {
  const { environment, signal } = options;
  const report: Report = { image: subject.name, passed: true, checks: [], warnings: [], screenshot: null };
  const settings = { Image: subject.id, Env: environment, HostConfig: { ShmSize: SHARED_MEMORY_BYTES } };

  return Trial.use(engine, settings, async (trial) => {
    const perform = async ({ name, run, failure, fix }: Check): Promise<void> => {
      if (!report.passed) return;
      signal.throwIfAborted();
      try {
        const detail = await inStep(progress, name, run);
        report.checks.push({ name, passed: true, detail });
      } catch (error) {
        if (!(error instanceof NotSeen)) throw error;
        report.checks.push({ name, passed: false, detail: error.message });
        report.passed = false;
        report.problem = { what: `${failure}: ${error.message}.`, consequence: `${subject.name} fails the test.`, fix };
        report.log = trial.log.lines;
      }
    };
    const screenshot: Check = {
      name: "screenshot",
      async run() {
        const { png } = await trial.probe("screenshot", report.passed ? oneAttempt(options) : { seconds: 0, signal });
        mkdirSync(dirname(options.screenshot), { recursive: true });
        writeFileSync(`${options.screenshot}.part`, png, "base64");
        renameSync(`${options.screenshot}.part`, options.screenshot);
        report.screenshot = options.screenshot;
        return options.screenshot;
      },
      failure: "The screen could not be read",
      fix: READ_THE_LOG,
    };

    let wasKilled = false;
    const logged = new Warnings();
    await trial.equip(subject);
    await trial.start((line) => {
      logged.add(line);
      wasKilled ||= /^\[supervisor *\] .*\bSIGKILL\b/.test(line);
    });
    for (const check of checksOf(trial, subject, options, report)) await perform(check);
    // After a failure there may be no screen, but if there is, it is the best clue.
    if (subject.flavour === "gui") await (report.passed ? perform(screenshot) : screenshot.run().catch(() => {}));
    await perform(stopCheck(trial, () => wasKilled, options));
    report.warnings.push(...logged.all);
    return report;
  });
}
