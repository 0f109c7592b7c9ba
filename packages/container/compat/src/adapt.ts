import { existsSync } from "node:fs";
import {
  type Adaptation,
  type Context,
  type Invocation,
  isRunnable,
  type ServiceDefinition,
} from "@baseimage-gui/supervisor";
import { earlySteps, linkedServices, usesBehance, workerServices } from "./behance.ts";
import { acceptRequest } from "./invocation.ts";
import { OWN_SUFFIX } from "./own-suffix.ts";
import { consoleService, runitServices, startupSteps, usesPhusion } from "./phusion/index.ts";
import { fitSteps } from "./system.ts";

const S6_FINISH_LIMIT_MS = 5000;

/** Foreign services start after the desktop, if there is one, and before the application. */
function addServices(services: Map<string, ServiceDefinition>, foreign: ServiceDefinition[]): string[] {
  const desktop = services.get("gui")?.dependencies ?? [];
  return foreign.map((service) => {
    const name = services.has(service.name) ? service.name + OWN_SUFFIX : service.name;
    services.set(name, { ...service, name, dependencies: [...desktop, ...service.dependencies] });
    return name;
  });
}

export function adapt(context: Context, { args, givenPath }: Invocation): Adaptation {
  const { settings, environment } = context;
  const { myInit, workers } = acceptRequest(args);
  if (!environment.SERVICES_GRACETIME)
    settings.SERVICES_GRACETIME = settings.S6_KILL_GRACETIME ?? settings.SERVICES_GRACETIME;
  const [isPhusion, isBehance] = [myInit !== undefined || usesPhusion(), workers !== undefined || usesBehance()];
  const finishLimitMs = settings.S6_KILL_FINISH_MAXTIME ?? (isBehance ? S6_FINISH_LIMIT_MS : undefined);
  if (!isPhusion && !isBehance) return { finishLimitMs };

  const hasApplication = existsSync("/startapp.sh");
  const hasDesktop = existsSync("/etc/services.d/gui");
  const applicationHome = environment.HOME ?? "/config";
  // These images extend PATH with ENV, which /init undoes for others.
  if (givenPath) environment.PATH = [...new Set(`${givenPath}:${environment.PATH}`.split(":"))].join(":");

  return {
    finishLimitMs,
    staysUp: true,
    arrangeSteps(steps) {
      const { preparation, rest } = fitSteps(steps, hasApplication || hasDesktop);
      return [
        ...preparation,
        ...earlySteps(),
        ...rest,
        ...(isPhusion ? startupSteps(myInit?.skipsStartupFiles ?? false) : []),
      ];
    },
    arrangeServices(services) {
      for (const service of services.values())
        service.environmentExtra = { HOME: applicationHome, ...service.environmentExtra };
      const names = addServices(services, [
        ...(myInit?.skipsServices ? [] : [...runitServices(context), ...linkedServices(context, finishLimitMs)]),
        ...(workers ? workerServices(workers.count, workers.command, context) : []),
      ]);
      const app = services.get("app");
      app?.dependencies.push(...names);
      if (app?.run === "/startapp.sh" && (!hasApplication || myInit?.skipsServices)) app.disabled = true;
      for (const service of services.values()) {
        if (app?.disabled) service.dependencies = service.dependencies.filter((name) => name !== "app");
      }
      if (!myInit?.command.length) return;
      const dependencies = [...services.values()].filter(isRunnable).map((service) => service.name);
      addServices(services, [{ ...consoleService(myInit.command, context), dependencies }]);
    },
  };
}
