import type { Catalogue, Shell } from "../catalogue/catalogue.ts";
import type { Step } from "../progress.ts";
import type { Wishes } from "../survey/survey.ts";
import type { Intake } from "./intake.ts";
import type { System } from "./system.ts";

/** A container of the base image, with the user's file in its /tmp. */
export interface Inspection {
  shell: Shell;
  catalogue: Catalogue;
  system: System;
  intake: Intake;
  wishes: Wishes;
  step: Step;
}
