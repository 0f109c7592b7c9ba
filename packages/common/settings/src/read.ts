import { ExplainedError, type Explanation, quote } from "@baseimage-gui/errors";
import { tidy } from "./kinds.ts";
import type { Environment, Setting, SettingsTable, ValuesOf } from "./setting.ts";

export interface Reading<Table extends SettingsTable> {
  values: ValuesOf<Table>;
  warnings: Explanation[];
  /** The variables whose text had to be tidied or replaced by the default, so that scripts can read them too. */
  corrections: Record<string, string>;
}

function describeNonsense(name: string, given: string, setting: Setting<unknown>, refusal: string): Explanation {
  return {
    what: `${name} is ${setting.secret ? "not valid" : quote(given)}, but it must be ${setting.kind.expects}.`,
    consequence: setting.strict ? refusal : `The default, ${setting.fallback || "none"}, applies.`,
    fix: `Correct ${name}, or leave it empty for the default.`,
  };
}

/** What a text means for a setting. Undefined if it makes no sense. */
export const meaningOf = <Value>(setting: Setting<Value>, given = ""): Value | undefined =>
  setting.kind.parse((setting.kind.verbatim ? given : tidy(given)) || setting.fallback);

/** `refusal` says what follows when a strict setting makes no sense. */
export function readSettings<Table extends SettingsTable>(
  table: Table,
  environment: Environment,
  refusal = "The container has not started, because a guess could leave it less secure than you meant.",
): Reading<Table> {
  const values: Record<string, unknown> = {};
  const warnings: Explanation[] = [];
  const corrections: Record<string, string> = {};
  for (const [name, setting] of Object.entries(table)) {
    const given = environment[name];
    let text = (setting.kind.verbatim ? given : tidy(given ?? "")) || setting.fallback;
    values[name] = setting.kind.parse(text);
    if (values[name] === undefined) {
      const explanation = describeNonsense(name, given ?? "", setting, refusal);
      if (setting.strict) throw new ExplainedError(explanation);
      warnings.push(explanation);
      text = setting.fallback;
      values[name] = setting.kind.parse(text);
    }
    // Empty text stays as it is: a script can tell "set to nothing" from "not set".
    if (given !== undefined && given !== text && !setting.kind.verbatim) corrections[name] = text;
  }
  return { values: values as ValuesOf<Table>, warnings, corrections };
}
