import type { ComponentChildren, JSX } from "preact";
import { Sentence } from "../languages/own-text.tsx";
import { AppIcon } from "./app-icon.tsx";

interface Props {
  title: string;
  icon?: string;
  children?: ComponentChildren;
}

/** What stands in the middle of the window when the application does not. */
export function Card({ title, icon, children }: Props): JSX.Element {
  return (
    <div class="card">
      <AppIcon src={icon} />
      <h2>
        <Sentence text={title} />
      </h2>
      {children}
    </div>
  );
}

/** It fades in late, so that a quick connection shows nothing. */
export function Waiting({ title, children }: { title: string; children?: ComponentChildren }): JSX.Element {
  return (
    <div class="waiting">
      <Card title={title}>
        <div class="progress" />
        {children}
      </Card>
    </div>
  );
}

export function Problem({ text }: { text?: string }): JSX.Element | null {
  if (!text) return null;
  return (
    <p class="problem" role="alert">
      <Sentence text={text} />
    </p>
  );
}
