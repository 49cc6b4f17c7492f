import { env } from "cloudflare:workers";
import { expect, it } from "vitest";
import { parseConfig } from "../../worker/config.ts";
import { app } from "../../worker/http/app.ts";
import { front } from "../../worker/http/front.ts";
import { setRelays } from "../nostr/support.ts";
import { connect, GENERATIONS } from "../support/clients.ts";
import { fetchWorker, ORIGIN, useWorld } from "../support/world.ts";
import promised from "./surface.json" with { type: "json" };
import { breaksOf, pack, type Surface, unpack, withoutProse } from "./surface.ts";
import { isUpdating, writeJson } from "./updating.ts";

useWorld();

function settingsRead() {
  const names = new Set<string>();
  parseConfig(new Proxy({}, { get: (_, name) => (names.add(String(name)), env[name]) }));
  return [...names].filter((name) => /^[A-Z][A-Z\d_]+$/.test(name)).toSorted();
}

function routesServed() {
  // A path that ends in "*" is middleware, and a parameter's name is no part of the promise.
  // The front's other routes only pass requests on.
  const routes = [...front.routes.filter(({ method }) => method === "GET"), ...app.routes]
    .filter(({ path }) => !path.endsWith("*"))
    .map(({ method, path }) => `${method} ${path.replace(/:\w+/g, ":")}`);
  return [...new Set(routes)].toSorted();
}

async function offersOf(client, tools) {
  const [{ prompts }, { resources }] = [await client.listPrompts(), await client.listResources()];
  const isAnonymous = ({ _meta }) => _meta.securitySchemes.some(({ type }) => type === "noauth");
  return [
    ...prompts.flatMap(({ name, arguments: args = [] }) => [
      `prompt ${name}`,
      ...args.flatMap((one) => [
        `prompt ${name} with ${one.name}`,
        ...(one.required ? [] : [`prompt ${name} without ${one.name}`]),
      ]),
    ]),
    ...resources.map(({ uri }) => `resource ${uri}`),
    ...tools.filter(isAnonymous).map(({ name }) => `${name} without sign-in`),
  ];
}

async function surfaceOf(generation): Promise<Surface> {
  const { client } = await connect(generation);
  const { tools } = await client.listTools();
  const schemas = tools.map(({ name, inputSchema: input, outputSchema: output }) => [
    name,
    withoutProse({ input, output }),
  ]);
  return {
    settings: settingsRead(),
    offers: await offersOf(client, tools),
    routes: routesServed(),
    tools: Object.fromEntries(schemas),
  };
}

it("keeps every promised tool, argument, result field, route and setting", async () => {
  await setRelays(["ws://127.0.0.1:9/unused"]);
  const surfaces = await Promise.all(GENERATIONS.map(surfaceOf));
  expect(surfaces.flatMap((surface) => breaksOf(unpack(promised), surface))).toEqual([]);
  const latest = surfaces.at(-1);
  expect(unpack(pack(latest))).toEqual(latest);
  // Reached only when nothing is broken, so an update can add promises and never drop one.
  if (isUpdating()) await writeJson("./surface.json", pack(latest));
});

it("keeps the OAuth endpoints where clients have found them", async () => {
  const response = await fetchWorker("/.well-known/oauth-authorization-server");
  expect(await response.json()).toMatchObject({
    issuer: ORIGIN,
    authorization_endpoint: `${ORIGIN}/authorize`,
    token_endpoint: `${ORIGIN}/token`,
    revocation_endpoint: `${ORIGIN}/token`,
    registration_endpoint: `${ORIGIN}/register`,
  });
});
