import { addLayer, Dialog, Sentence, t } from "@baseimage-gui/page";
import type { JSX } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";

/** Shows a dialog until it has its answer, or `signal` withdraws the question. */
function ask<Answer>(
  render: (answer: (value: Answer | undefined) => void) => JSX.Element,
  signal?: AbortSignal,
): Promise<Answer | undefined> {
  return new Promise((resolve) => {
    const answer = (value?: Answer): void => {
      signal?.removeEventListener("abort", withdraw);
      close();
      resolve(value);
    };
    const withdraw = (): void => answer();
    const close = addLayer(() => render(answer));
    signal?.addEventListener("abort", withdraw);
  });
}

/** Resolves with the chosen label, or undefined. The first choice is the harmless one, and `risky` is marked. */
export function choose<const Label extends string>(
  title: string,
  text: string,
  labels: Label[],
  risky: Label,
  signal?: AbortSignal,
): Promise<Label | undefined> {
  return ask<Label>((answer) => {
    const buttons = labels.map((label, at) => (
      <button
        key={label}
        type="button"
        class={label === risky ? "button danger" : "button"}
        autofocus={at === 0}
        onClick={() => answer(label)}
      >
        {label}
      </button>
    ));
    return (
      <Dialog title={title} onClose={() => answer(undefined)} actions={buttons}>
        <p>
          <Sentence text={text} />
        </p>
      </Dialog>
    );
  }, signal);
}

interface NameProps {
  title: string;
  verb: string;
  initial: string;
  answer(name: string | undefined): void;
}

function NameQuestion({ title, verb, initial, answer }: NameProps): JSX.Element {
  const field = useRef<HTMLInputElement>(null);
  const form = useId();
  // The extension is rarely what changes.
  useLayoutEffect(() => field.current?.setSelectionRange(0, initial.replace(/(?<=.)\.[^.]*$/, "").length), []);
  const submit = (event: Event): void => {
    event.preventDefault();
    answer(field.current?.value);
  };
  const button = (
    <button type="submit" form={form} class="button primary">
      {verb}
    </button>
  );
  return (
    <Dialog title={title} onClose={() => answer(undefined)} actions={button}>
      <form id={form} onSubmit={submit}>
        <input
          ref={field}
          class="field"
          aria-label={t("Name")}
          defaultValue={initial}
          required
          autofocus
          spellcheck={false}
        />
      </form>
    </Dialog>
  );
}

export function askName(title: string, verb: string, initial = ""): Promise<string | undefined> {
  return ask<string>((answer) => <NameQuestion title={title} verb={verb} initial={initial} answer={answer} />);
}
