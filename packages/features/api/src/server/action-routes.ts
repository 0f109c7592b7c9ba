import type { FastifyInstance, RouteOptions } from "fastify";
import { type AnyAction, perform, schemaOf } from "./actions/action.ts";
import { CALLER_LEFT } from "./answers.ts";
import type { Input } from "./input.ts";

export function routeOf(action: AnyAction, input: Input): RouteOptions {
  const { title: summary, description, properties } = action;
  const { response, ...route } = action.route;
  const part = route.method === "GET" ? "querystring" : "body";
  return {
    ...route,
    schema: { summary, description, response, ...(Object.keys(properties).length > 0 && { [part]: schemaOf(action) }) },
    async handler(request, reply) {
      const gone = new AbortController();
      // Input that has been accepted is carried out. Looking is of no use to a caller who has left.
      if (action.effect === "reads") reply.raw.once("close", () => gone.abort(CALLER_LEFT));
      const args = part === "body" ? request.body : request.query;
      const { data, picture } = await perform(action, args, { request, input, signal: gone.signal });
      if (picture?.view) reply.header("x-view", picture.view);
      if (picture) return reply.type("image/png").send(picture.png);
      return data ?? reply.code(204).send();
    },
  };
}

/** The clipboard's routes are made apart, since they take more than JSON. */
export async function actionRoutes(
  app: FastifyInstance,
  { actions, input }: { actions: AnyAction[]; input: Input },
): Promise<void> {
  for (const action of actions) if (action.route.url !== "/clipboard") app.route(routeOf(action, input));
}
