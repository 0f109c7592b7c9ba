import { type Signal, signal } from "@preact/signals";
import { flag, type Parser, parameter } from "./parameters.ts";

// Applications behind one proxy share an origin, and so their storage. The server puts the name in the title.
const PREFIX = `baseimage-gui:${document.title}:${new URL(".", location.href).pathname}:`;

/** Storage is closed to a page in some frames and private windows. Choices then last as long as the page. */
function withStorage<Result>(action: (storage: Storage) => Result): Result | undefined {
  try {
    return action(localStorage);
  } catch {
    return undefined;
  }
}

const imposed = new WeakSet<Signal>();

/** Sets a choice for this visit only. */
export function impose<Value>(choice: Signal<Value>, value: Value): void {
  imposed.add(choice);
  choice.value = value;
}

function keep<Value>(name: string, initial: Value): Signal<Value> {
  const choice = signal(initial);
  let isFirst = true;
  choice.subscribe((value) => {
    if (!isFirst && !imposed.has(choice)) withStorage((storage) => storage.setItem(PREFIX + name, String(value)));
    isFirst = false;
  });
  return choice;
}

function recall<Value>(name: string, parse: Parser<Value>): Value | undefined {
  const text = withStorage((storage) => storage.getItem(PREFIX + name));
  return typeof text === "string" ? parse(text) : undefined;
}

/** A choice that the page's address overrides. Only what the user changes is stored. */
export function preference<Value>(name: string, parse: Parser<Value>, fallback: Value): Signal<Value> {
  return keep(name, parameter(name, parse) ?? recall(name, parse) ?? fallback);
}

const PARSERS: Record<string, Parser<unknown>> = {
  boolean: flag,
  number: (text) => (Number.isFinite(+text) ? +text : undefined),
  string: (text) => text,
};

/** A value that this browser keeps for this application. */
export function remember(name: string, fallback: boolean): Signal<boolean>;
export function remember(name: string, fallback: number): Signal<number>;
export function remember(name: string, fallback: string): Signal<string>;
export function remember(name: string, fallback: unknown): Signal<unknown> {
  return keep(name, recall(name, PARSERS[typeof fallback] as Parser<unknown>) ?? fallback);
}
