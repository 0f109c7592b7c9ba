import type { Context, Flavour } from "../flavour.ts";
import type { ServiceDefinition } from "../services/definition.ts";
import { isRunnable } from "../services/load-services.ts";

/** Says what is on, and where to connect. */
export function showSummary<Values>(
  { switchedOn, waysIn }: Required<Flavour<Values>>,
  context: Context<Values>,
  definitions: Map<string, ServiceDefinition>,
): void {
  const names = switchedOn.flatMap((describe) => describe(context) ?? []);
  context.log.info(`switched on: ${names.join(", ") || "nothing optional"}.`);
  const services = new Map([...definitions].filter(([, service]) => isRunnable(service)));
  for (const describe of waysIn) context.log.info(describe(context, services));
}
