import type { Step } from "./boot/steps.ts";
import type { Context } from "./flavour.ts";
import type { ServiceDefinition } from "./services/definition.ts";

/** How /init was called. */
export interface Invocation {
  args: string[];
  /** The container's PATH, if /init has replaced it with another. */
  givenPath: string | undefined;
}

/** Changes to the plan, for an image that follows another init system's conventions. */
export interface Adaptation {
  arrangeSteps?(steps: Step[]): Step[];
  /** Called once /etc/services.d is loaded. */
  arrangeServices?(services: Map<string, ServiceDefinition>): void;
  /** The container runs on when no process is left. */
  staysUp?: boolean;
  /** How long each finish script may take. */
  finishLimitMs?: number;
}

export type Adapter = (context: Context, invocation: Invocation) => Adaptation;
