import { addLayer, Dialog, known, loadStyles, openSocket, t } from "@baseimage-gui/page";
import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import styles from "./terminal.css?url";
import { showTerminal } from "./view.ts";

const SHELL_EXITED = 1000;

function Terminal({ onClose }: { onClose(): void }): JSX.Element {
  const place = useRef<HTMLDivElement>(null);
  const problem = useSignal("");
  const attempt = useSignal(0);
  useEffect(() => {
    const socket = openSocket("terminal");
    const view = showTerminal(place.current as HTMLElement, socket);
    socket.onclose = ({ code, reason }) => {
      if (code === SHELL_EXITED) onClose();
      else problem.value = known(reason) || t("The connection was lost, and the shell has ended.");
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
    <Dialog title={t("Terminal")} size="large" onClose={onClose} onEscape={() => {}}>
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
