import { runDurableObjectAlarm, runInDurableObject } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { fetchWorker, passSeconds } from "../support/world.ts";

export const catalogObject = () => env.CATALOG.getByName("catalog");

export async function send(path: string, token?: string, init: RequestInit = {}) {
  const headers = {
    ...(token && { Authorization: `Bearer ${token}` }),
    ...Object.fromEntries(new Headers(init.headers)),
  };
  const response = await fetchWorker(path, { ...init, headers });
  return { status: response.status, headers: response.headers, body: await response.json() };
}

export const admin = (path: string, init?: RequestInit) =>
  send(`/admin${path}`, "admin-token", init);
export const feed = (query = "") => send(`/v1/businesses?${query}`, "feed-token");

export function upload(id: number | string, menu: unknown, headers = {}) {
  const isRaw = typeof menu === "string" || menu instanceof Uint8Array;
  return admin(`/menus/${id}`, {
    method: "PUT",
    body: isRaw ? menu : JSON.stringify(menu),
    headers,
  });
}

/** Moves the clock to the catalog's alarm, and fires it. */
export async function nextAlarm() {
  const alarm = await runInDurableObject(catalogObject(), (_, { storage }) => storage.getAlarm());
  passSeconds(Math.max(0, alarm - Date.now()) / 1000);
  await runDurableObjectAlarm(catalogObject());
}

export function validate(menu: unknown, token?: string) {
  const isRaw = typeof menu === "string" || menu instanceof Uint8Array;
  const body = isRaw ? menu : JSON.stringify(menu);
  return send("/v1/menus/validate", token, { method: "POST", body });
}

export const listDishes = (result) => result.sections.flatMap((section) => section.dishes);
export const listPaths = (problems) => problems.map(({ path }) => path);
