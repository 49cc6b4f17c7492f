import { env } from "cloudflare:workers";
import { expect, it } from "vitest";
import { admin } from "../catalog/support.ts";
import { configure, rewrite, useWorld, world } from "../support/world.ts";

useWorld();

const ENDPOINTS = ["search", "venue", "find", "calendar", "cities"];

async function examine() {
  const { body } = await admin("/doctor");
  const requests = world.takeRequests();
  expect([requests.length, requests.length < 10]).toEqual([body.requests, true]);
  expect(requests.filter((path) => /details|book|auth/.test(path))).toEqual([]);
  return { ...body, ...Object.fromEntries(body.checks.map((check) => [check.name, check])) };
}

it.each([true, false])("passes a healthy server, with a key stored: %s", async (hasKey) => {
  if (!hasKey) await env.CACHE.delete("api_key:extracted");
  const report = await examine();
  expect([report.ok, report.checks.map(({ name, status }) => `${name} ${status}`)]).toEqual([
    true,
    ["settings", "key extraction", ...ENDPOINTS].map((name) => `${name} ok`),
  ]);
});

it.each(["block_page", 500])("calls %s from the API a block", async (reply) => {
  world.resy.set({ faults: ["/3/", "/4/"].map((path) => ({ match: [path], reply })) });
  expect(await examine()).toMatchObject({
    ok: false,
    find: { status: "blocked", remedy: expect.stringContaining("datacenter") },
  });
});

it("tells one broken endpoint from a block", async () => {
  world.resy.set({ faults: [{ match: ["find"], reply: 500 }] });
  expect(await examine()).toMatchObject({
    ok: false,
    find: { status: "unreachable" },
    calendar: { status: "ok" },
  });
});

it("names a bad override", async () => {
  await env.CACHE.put("api_key:override", "WrongKey");
  expect(await examine()).toMatchObject({
    ok: false,
    search: { status: "bad_key", remedy: expect.stringContaining("api_key:override") },
    find: { status: "skipped" },
  });
});

it("tells a blocked site from a bad key, and only warns while the stored key works", async () => {
  world.resy.set({ faults: [{ match: ["modules"], reply: "block_page" }] });
  expect(await examine()).toMatchObject({ ok: true, "key extraction": { status: "warning" } });
  world.resy.set({ apiKey: "SandboxKey0000000000000000000002" });
  expect(await examine()).toMatchObject({
    ok: false,
    "key extraction": { status: "blocked" },
    search: { status: "bad_key" },
  });
});

it("gives the path of a changed shape", async () => {
  rewrite("/3/venue", (venue) => delete venue.locale.time_zone);
  expect((await examine()).venue).toMatchObject({
    status: "changed_shape",
    detail: expect.stringContaining("locale.time_zone"),
  });
});

it("warns of settings that do nothing alone", async () => {
  configure({ ENCRYPTION_KEY: "" });
  expect((await examine()).settings).toMatchObject({
    status: "warning",
    detail: expect.stringContaining("ENCRYPTION_KEY"),
  });
});

it("refreshes the key on request", async () => {
  world.resy.set({ apiKey: "SandboxKey0000000000000000000002" });
  expect((await admin("/key/refresh", { method: "POST" })).status).toBe(200);
  expect(await env.CACHE.get("api_key:extracted")).toBe("SandboxKey0000000000000000000002");
});
