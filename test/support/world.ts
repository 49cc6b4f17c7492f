/** A fresh Worker and sandbox for each test, on a clock that only the test moves. */
import { createExecutionContext } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { afterEach, beforeAll, beforeEach, vi } from "vitest";
import { app } from "../../worker/http/app.ts";
import { front } from "../../worker/http/front.ts";
import { createSandbox, type Sandbox } from "../sandbox/sandbox.ts";
import { clearStorage } from "./clear-storage.ts";

export const ORIGIN = "http://localhost";
export const RESY = "http://127.0.0.1:9";
export const SANDBOX_KEY = "SandboxKey0000000000000000000001";

/**
 * A Wednesday, 10:00 in New York, four days before its clocks go forward. Alarms fire by the real
 * clock, so the date is far enough ahead that none goes off by itself.
 */
export const START = "2036-03-05T15:00:00Z";
export const TODAY = "2036-03-05";
export const FRIDAY = "2036-03-07";

export function day(offset: number) {
  return Temporal.PlainDate.from(TODAY).add({ days: offset }).toString();
}

export function passSeconds(seconds: number) {
  vi.setSystemTime(Date.now() + seconds * 1000);
}

/**
 * A real object has the project's settings and never sees an abort signal from a test, so the
 * handlers' routes run in place. `configure({ REQUEST_HANDLER: env.REQUEST_HANDLER })` undoes that.
 */
const REQUEST_HANDLER = {
  getByName: () => ({
    fetch: (request: Request) => app.fetch(request, world.env, createExecutionContext()),
  }),
};

export const world = {
  resy: undefined as unknown as Sandbox,
  /** Settings and bindings for the Worker's own code. Durable Objects keep the project's. */
  env,
  /** Answers a request ahead of the sandbox, if it returns anything. */
  intercept: undefined as ((request: Request) => unknown) | undefined,
  /** The paths that Resy has been asked for since the last call. */
  takeRequests() {
    return world.resy.log.splice(0).map((request) => request.path);
  },
};

export function useWorld() {
  // The file that ran before this one may have used storage without clearing it.
  beforeAll(clearStorage);
  beforeEach(async () => {
    vi.useFakeTimers({ toFake: ["Date"], now: new Date(START) });
    Object.assign(world, {
      resy: createSandbox(),
      env: { ...env, REQUEST_HANDLER },
      intercept: undefined,
    });
    vi.stubGlobal("fetch", async (input, init) => {
      const request = new Request(input, init);
      return (await world.intercept?.(request.clone())) ?? world.resy.app.fetch(request);
    });
    await env.CACHE.put("api_key:extracted", SANDBOX_KEY);
  });
  afterEach(async () => {
    vi.useRealTimers();
    await clearStorage();
  });
}

export function configure(settings: object) {
  world.env = { ...world.env, ...settings };
}

export async function fetchWorker(input: string | URL, init?: RequestInit) {
  const request = new Request(new URL(input, ORIGIN), init);
  // One address for all tests would run into the caller limit.
  if (!request.headers.has("CF-Connecting-IP")) {
    request.headers.set("CF-Connecting-IP", crypto.randomUUID());
  }
  return front.fetch(request, world.env, createExecutionContext());
}

/** Changes the sandbox's answer to a path before the Worker sees it. */
export function rewrite(path: string, change: (body) => unknown) {
  world.intercept = async (request) => {
    if (new URL(request.url).pathname !== path) return undefined;
    const body = await (await world.resy.app.fetch(request)).json();
    change(body);
    return Response.json(body);
  };
}
