import { quote } from "@baseimage-gui/errors";
import type { FastifyRequest } from "fastify";
import type { AnyAction, Property } from "../actions/action.ts";
import { badInput } from "../answers.ts";

function expectation({ type, enum: values, minimum, maximum, minLength, maxLength }: Property): string {
  if (Array.isArray(values)) return `one of ${values.map((value) => `"${value}"`).join(", ")}`;
  if (type === "boolean") return "true or false";
  if (type === "integer") return `a whole number from ${minimum}${maximum === undefined ? " up" : ` to ${maximum}`}`;
  return maxLength ? `a string of ${minLength ?? 0} to ${maxLength} characters` : "a string";
}

/** Checks a tool's arguments with the routes' own validator, fills in the defaults, and says what to change. */
export function checkArguments(
  { name: tool, properties }: AnyAction,
  schema: object,
  given: Record<string, unknown>,
  request: Pick<FastifyRequest, "compileValidationSchema">,
): object {
  // Models write null for what they leave out, which the validator would turn into 0.
  const args = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== null));
  const unknown = Object.keys(args).find((name) => !Object.hasOwn(properties, name));
  if (unknown !== undefined) {
    throw badInput(
      `${tool} has no argument ${quote(unknown)}.`,
      `It takes ${Object.keys(properties).join(", ") || "none"}.`,
    );
  }
  const validate = request.compileValidationSchema(schema as Record<string, unknown>);
  if (validate(args)) return args;
  const { instancePath = "", params } = validate.errors?.[0] ?? {};
  const name: string = params?.missingProperty ?? instancePath.slice(1);
  const property = properties[name] as Property;
  const what = `The argument ${name} of ${tool} is ${Object.hasOwn(args, name) ? "not valid" : "missing"}.`;
  throw badInput(what, `Give ${expectation(property)}. ${property.description}`);
}
