import { addLayer, Dialog, loadStyles, openSocket, t } from "@baseimage-gui/page";
import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { CLOSE_CODES, type Ending } from "../protocol.ts";
import styles from "./terminal.css?url";
import { showTerminal } from "./view.ts";

const PROBLEMS: Record<Exclude<Ending, "exited">, string> = {
  tooMuchInput: t("Over 4 MiB of input was waiting to be read, so the shell was ended."),
  notStarted: t("The shell could not be started. The container's log says why."),
  sessionEnded: t("The session has ended."),
};

function Terminal({ onClose }: { onClose(): void }): JSX.Element {
  const place = useRef<HTMLDivElement>(null);
  const problem = useSignal("");
  const attempt = useSignal(0);
  useEffect(() => {
    const socket = openSocket("terminal");
    const view = showTerminal(place.current as HTMLElement, socket);
    let cut = t("The server did not answer. Check the connection, then try again.");
    socket.onopen = () => {
      cut = t("The connection was lost, and the shell has ended.");
    };
    socket.onclose = ({ code }) => {
      const ending = (Object.keys(CLOSE_CODES) as Ending[]).find((name) => CLOSE_CODES[name] === code);
      if (ending === "exited") onClose();
      else problem.value = ending ? PROBLEMS[ending] : cut;
    };
    return () => {
      socket.onclose = null;
      view.close();
    };
  }, [attempt.value]);
  const restart = (): void => {
    problem.value = "";
    attempt.value++;
  };
  return (
    // Escape belongs to the programs in the terminal.
    <Dialog title={t("Terminal")} size="full" onClose={onClose} onEscape={() => {}}>
      <div ref={place} class="shell" translate={false} />
      {problem.value && (
        <div class="row shell-problem" role="alert">
          <span>{problem.value}</span>
          <button type="button" class="button primary" onClick={restart}>
            {t("New shell")}
          </button>
        </div>
      )}
    </Dialog>
  );
}

export async function openTerminal(): Promise<void> {
  await loadStyles(styles);
  const close = addLayer(() => <Terminal onClose={() => close()} />);
}
