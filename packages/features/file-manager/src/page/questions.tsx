import { addCard, addLayer, Dialog, Sentence, t } from "@baseimage-gui/page";
import type { JSX } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";

/** Shows a question until it has its answer, or `signal` withdraws it. */
function ask<Answer>(
  render: (answer: (value: Answer | undefined) => void) => JSX.Element,
  show = addLayer,
  signal?: AbortSignal,
): Promise<Answer | undefined> {
  return new Promise((resolve) => {
    const answer = (value?: Answer): void => {
      signal?.removeEventListener("abort", withdraw);
      close();
      resolve(value);
    };
    const withdraw = (): void => answer();
    const close = show(() => render(answer));
    signal?.addEventListener("abort", withdraw);
  });
}

interface Choice<Label> {
  title: string;
  text: string;
  /** The first is the harmless one. */
  labels: Label[];
  risky: Label;
  /** A card takes no focus, so the keys of a user who is typing elsewhere cannot answer it. */
  isCard?: boolean;
  signal?: AbortSignal;
}

/** Resolves with the chosen label, or undefined. */
export function choose<const Label extends string>(choice: Choice<Label>): Promise<Label | undefined> {
  const { title, text, labels, risky, isCard = false, signal } = choice;
  const render = (answer: (label: Label | undefined) => void): JSX.Element => {
    const buttons = labels.map((label, at) => (
      <button
        key={label}
        type="button"
        class={label === risky ? "button danger" : "button"}
        autofocus={at === 0 && !isCard}
        onClick={() => answer(label)}
      >
        {label}
      </button>
    ));
    const question = (
      <p>
        <Sentence text={text} />
      </p>
    );
    return isCard ? (
      <div class="notice">
        <strong>{title}</strong>
        {question}
        <div class="row">{buttons}</div>
      </div>
    ) : (
      <Dialog title={title} onClose={() => answer(undefined)} actions={buttons}>
        {question}
      </Dialog>
    );
  };
  return ask<Label>(render, isCard ? addCard : addLayer, signal);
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
