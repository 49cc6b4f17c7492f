/** The routes that a `RequestHandler` object serves. Each request has passed front.ts first. */
import { Hono } from "hono";
import { challengeIfNeeded, identify } from "../auth/gate.ts";
import { getPublicOrigin } from "../auth/pages.ts";
import { readMessage, serveMcp } from "../mcp/endpoint.ts";
import { discoveryRoutes } from "./discovery-routes.ts";
import { handleError, handleNotFound } from "./errors.ts";
import { operatorRoutes } from "./operator-routes.ts";
import { restRoutes } from "./rest-routes.ts";
import { signInRoutes } from "./sign-in-routes.ts";

export const app = new Hono<{ Bindings: Env }>({ strict: false });

app.all("/mcp", async (c) => {
  const caller = await identify(c.req.raw, c.env, getPublicOrigin(c));
  if (caller instanceof Response) return caller;
  const body = await readMessage(c.req.raw);
  if (body instanceof Response) return body;
  return (
    (await challengeIfNeeded(c.req.raw, c.env, caller, body)) ??
    serveMcp(c.req.raw, c.env, caller, body)
  );
});

for (const routes of [signInRoutes, operatorRoutes, restRoutes, discoveryRoutes])
  app.route("/", routes);

app.notFound(handleNotFound);
app.onError(handleError);
