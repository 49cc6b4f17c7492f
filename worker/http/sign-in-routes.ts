import { Hono, type MiddlewareHandler } from "hono";
import { cors } from "hono/cors";
import { serveAccountPage } from "../auth/account.ts";
import { authorize } from "../auth/authorize.ts";
import { serveBookPage } from "../auth/book-page.ts";
import { resourceMetadata, serveOAuth } from "../auth/oauth.ts";
import { getPublicOrigin } from "../auth/pages.ts";
import { getConfig } from "../config.ts";
import {
  CALENDAR_PURPOSE,
  calendarEvent,
  formatIcs,
} from "../diner/reservations/calendar-entry.ts";

const requireSignInEnabled: MiddlewareHandler<{ Bindings: Env }> = async (c, next) => {
  if (getConfig(c.env).signIn) return next();
  return c.json(
    { error: "Sign-in is off. The operator turns it on by setting DINERS and ENCRYPTION_KEY." },
    404,
  );
};

export const signInRoutes = new Hono<{ Bindings: Env }>();

signInRoutes.on(["GET", "POST"], "/authorize", requireSignInEnabled, authorize);
signInRoutes.on(["GET", "POST"], "/account", requireSignInEnabled, serveAccountPage);
signInRoutes.on(["GET", "POST"], "/book/:id", requireSignInEnabled, serveBookPage);

for (const path of [
  "/.well-known/oauth-protected-resource",
  "/.well-known/oauth-protected-resource/mcp",
]) {
  signInRoutes.on(["GET", "OPTIONS"], path, cors(), requireSignInEnabled, (c) =>
    c.json(resourceMetadata(getPublicOrigin(c))),
  );
}

for (const path of ["/.well-known/oauth-authorization-server", "/token", "/register"]) {
  signInRoutes.all(path, requireSignInEnabled, (c) => {
    // Behind a tunnel the request's URL differs from the OAuth issuer's, so use the public origin.
    const request = new Request(getPublicOrigin(c) + path + new URL(c.req.url).search, c.req.raw);
    // oxlint-disable-next-line typescript/no-unsafe-type-assertion -- Hono types only part of the runtime's own context.
    const ctx = c.executionCtx as ExecutionContext;
    return serveOAuth(request, c.env, getPublicOrigin(c), ctx);
  });
}

signInRoutes.get("/calendar/:sealed", requireSignInEnabled, async (c) => {
  const event = await getConfig(c.env).signIn?.vault.open(
    CALENDAR_PURPOSE,
    c.req.param("sealed"),
    calendarEvent,
  );
  if (!event)
    return c.text("This calendar link is not valid. Ask for the confirmation again.", 404);
  return c.body(formatIcs(event.value), 200, {
    "Content-Type": "text/calendar; charset=utf-8",
    "Content-Disposition": 'attachment; filename="reservation.ics"',
    "Cache-Control": "no-store",
  });
});
