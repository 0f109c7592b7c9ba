import { once } from "node:events";
import { quote } from "@baseimage-gui/errors";
import type { Order, Reply } from "@baseimage-gui/protocol/control";
import type { Service } from "../services/service.ts";
import type { Supervisor } from "../services/supervisor.ts";

function whyNot(supervisor: Supervisor, name: string): string {
  const definition = supervisor.definitions.get(name);
  if (!definition) return `service not found: ${quote(name)}. Nothing was changed. "svc status" lists the services.`;
  if (definition.disabled)
    return `service '${name}' is disabled. Nothing was changed. Enable it and restart the container.`;
  const members = definition.dependencies.join(", ");
  return `service '${name}' is a group. Nothing was changed. ${members ? `Name one of its members: ${members}.` : "It has no enabled member."}`;
}

function isSettled({ state, definition, hasAnnounced }: Service): boolean {
  if (state === "running") return hasAnnounced || !definition.readyLine;
  return state === "stopped" || state === "resting";
}

/** Resolves once the order has been carried out. */
export async function carryOut(supervisor: Supervisor, order: Order, name: string): Promise<Reply> {
  const service = supervisor.services.get(name);
  if (!service) return { ok: false, message: whyNot(supervisor, name) };
  if (supervisor.phase !== "running") {
    return { ok: false, message: `The container is ${supervisor.phase}. Nothing was changed. Try again once it runs.` };
  }
  supervisor.context.log.info(`${order} request for service '${name}' received.`);
  service.dispatch(order);
  while (!isSettled(service) || (service.state === "running" && service.pid === undefined))
    await once(service, "change");
  const status = service.lastEnding?.status;
  if (order === "stop" || !status) return { ok: true, message: `service '${name}' is ${service.state}.` };
  return {
    ok: false,
    message: `service '${name}' ended with status ${status}. It is not running. See the container's log.`,
  };
}
