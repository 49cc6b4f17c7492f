/** Every read, crossed with every endpoint that it uses and every fault. */
import { reset } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { isDeepStrictEqual } from "node:util";
import * as fc from "fast-check";
import { expect, it, vi } from "vitest";
import { REST_TOOLS, TOOLS } from "../../worker/tools/index.ts";
import { gatewayObject } from "../support/budget.ts";
import { connect } from "../support/clients.ts";
import { fetchWorker, SANDBOX_KEY, START, useWorld, world } from "../support/world.ts";
import { admitsFailure, falsehoodsIn } from "./claims.ts";
import {
  during,
  ENDPOINT_NAMES,
  endpointOf,
  type Fault,
  HTTP_FAULTS,
  injected,
  KV_FAULTS,
  useFaults,
} from "./inject.ts";
import { QUESTIONS, type Question } from "./questions.ts";

useWorld();
useFaults();

const SEED = 20_361;
const BRIEF_FAULTS = 3;
/** Past the longest pause of the gateway, and the wait before a site is tried again. */
const RECOVERED_AT = Date.parse(START) + 17 * 60_000;

async function settle() {
  await gatewayObject().status();
  await env.CACHE.put("settled", "");
}

async function overRest(target: string, args = {}) {
  const query = Object.entries(args).flatMap(([name, value]) =>
    [value].flat().map((one) => [name, String(one)]),
  );
  const path = target.startsWith("/") ? target : `/v1/${target}`;
  const response = await fetchWorker(`${path}?${new URLSearchParams(query)}`);
  const answer = await response.json();
  const status = { upstream_unavailable: 502, rate_limited: 429 }[answer.reason];
  if (status) expect(response.status).toBe(status);
  return answer;
}

async function startAfresh({ given, isKeyless, throughout = [] }: Question, now: number) {
  await settle();
  await reset();
  vi.setSystemTime(now);
  world.resy.set({ faults: throughout });
  if (!isKeyless) await env.CACHE.put("api_key:extracted", SANDBOX_KEY);
  if (given) await overRest(...given).then(settle);
  world.takeRequests();
}

async function truthOf(question: Question, ask, args = question.args) {
  await startAfresh(question, RECOVERED_AT);
  return ask(question.target, args);
}

const endpointsAsked = () => [...new Set(world.takeRequests().map(endpointOf))];

/** Every pair of place and kind lasts for a whole call. The seed chooses the rest. */
function faultsAt(endpoints: string[], seed: number): (Fault & { surface: number })[] {
  const sample = (arbitrary, numRuns) => fc.sample(fc.noBias(arbitrary), { seed, numRuns });
  const lasting = [
    ...endpoints.flatMap((at) => HTTP_FAULTS.map((kind) => ({ at, kind, times: Infinity }))),
    ...["KV get", "KV put"].flatMap((at) =>
      KV_FAULTS.map((kind) => ({ at, kind, times: Infinity })),
    ),
  ];
  // One strike is met by the retry. Two outlast it, and leave the next request alone.
  const brief = sample(fc.tuple(fc.constantFrom(...lasting), fc.constantFrom(1, 2)), BRIEF_FAULTS);
  const faults = [...lasting, ...brief.map(([fault, times]) => ({ ...fault, times }))];
  const choices = sample(fc.tuple(fc.nat(99), fc.nat(1)), faults.length);
  return choices.map(([percent, surface], index) => ({
    ...faults[index],
    share: percent / 100,
    surface,
  }));
}

async function problemsWith(question: Question, seed: number) {
  const { target } = question;
  for (const level of ["info", "warn"]) vi.spyOn(console, level).mockReturnValue();
  const bugs = vi.spyOn(console, "error").mockReturnValue();
  const isRoute = target.startsWith("/");
  const surfaces = [
    ...(isRoute ? [] : [(await connect()).call]),
    ...(isRoute || REST_TOOLS.some(({ name }) => name === target) ? [overRest] : []),
  ];
  const truth = await truthOf(question, surfaces[0]);
  const endpoints = endpointsAsked();
  const truths = [truth];
  if (question.orElse) truths.push(await truthOf(question, surfaces[0], question.orElse));
  expect([admitsFailure(truth), truth.field]).toEqual([false, undefined]);

  const problems = [];
  for (const fault of faultsAt(endpoints, seed)) {
    const ask = () => surfaces[fault.surface % surfaces.length](target, question.args);
    await startAfresh(question, Date.parse(START));
    const answer = await during(fault, ask);
    const wasMissed = injected.strikes === 0 && !fault.at.startsWith("KV");
    await settle();
    vi.setSystemTime(RECOVERED_AT);
    const later = await ask();
    const [problem] = [
      wasMissed && "the fault never struck",
      ...bugs.mock.calls.splice(0).map(([line]) => `logs a bug: ${line}`),
      ...falsehoodsIn(answer, truths),
      !isDeepStrictEqual({ ...later }, { ...truth }) && `does not recover: ${later.message}`,
    ].filter(Boolean);
    if (problem) problems.push(`${fault.kind} ×${fault.times} at ${fault.at}: ${problem}`);
  }
  return problems;
}

for (const [index, question] of QUESTIONS.entries()) {
  const title = `${question.target}, for ${question.title}, says nothing false, and recovers`;
  it(title, { timeout: 120_000 }, async () => {
    expect(await problemsWith(question, SEED + index)).toEqual([]);
  });
}

it("reaches every read tool and every endpoint", async () => {
  const { call } = await connect();
  const reached = new Set();
  for (const question of QUESTIONS) {
    await truthOf(question, question.target.startsWith("/") ? overRest : call);
    for (const endpoint of endpointsAsked()) reached.add(endpoint);
  }
  expect(reached).toEqual(new Set(ENDPOINT_NAMES));
  expect(QUESTIONS.map(({ target }) => target)).toEqual(
    expect.arrayContaining(TOOLS.filter((tool) => !tool.forDiner).map(({ name }) => name)),
  );
});
