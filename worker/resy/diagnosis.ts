/** The doctor's look at Resy: the key and each read endpoint, in at most nine requests, none retried. */
import type { Config } from "../config.ts";
import type { ApiKeys } from "./api-keys.ts";
import { calendarEndpoint } from "./endpoints/calendar.ts";
import { citiesEndpoint } from "./endpoints/cities.ts";
import type { Endpoint } from "./endpoints/endpoint.ts";
import { findEndpoint } from "./endpoints/find.ts";
import { searchEndpoint } from "./endpoints/search.ts";
import { venueEndpoint } from "./endpoints/venue.ts";
import { attempt, type Failure, ResyError } from "./errors.ts";
import { callApi, unexpectedStatus } from "./http.ts";
import { extractKey, type Pace } from "./key-extraction.ts";
import { MAIN_CITIES } from "./main-cities.ts";

const MOST_REQUESTS = 9;
const ENDPOINTS = 5;
/** Misi, from a recording: something to ask about if search itself is broken. */
const KNOWN_VENUE = 3015;

export interface Finding {
  name: string;
  /** Absent if it worked. */
  failure?: Failure;
  isSkipped?: boolean;
}

export interface Diagnosis {
  findings: Finding[];
  requests: number;
  usesOverride: boolean;
}

class OutOfRequests extends Error {}

export async function diagnose(
  config: Config,
  keys: ApiKeys,
  paceFor: (scope: string) => Pace,
): Promise<Diagnosis> {
  const findings: Finding[] = [];
  let requests = 0;

  async function check<T>(
    name: string,
    allowance: number,
    work: (pace: Pace) => Promise<T>,
  ): Promise<T | undefined> {
    const counted: Pace = (send) => {
      if (requests >= allowance) throw new OutOfRequests();
      return paceFor(name)(() => {
        requests += 1;
        return send();
      });
    };
    try {
      const result = await attempt(work(counted));
      findings.push({ name, failure: result.ok ? undefined : result.failure });
      return result.ok ? result.value : undefined;
    } catch (error) {
      if (!(error instanceof OutOfRequests)) throw error;
      findings.push({ name, isSkipped: true });
      return undefined;
    }
  }

  const stored = await attempt(keys.stored());
  if (!stored.ok)
    return {
      findings: [{ name: "api_key", failure: stored.failure }],
      requests,
      usesOverride: true,
    };
  // With a key in hand the endpoints come first. Without one, there is nothing else to spend on.
  const extracted = await check(
    "key",
    stored.value ? MOST_REQUESTS - ENDPOINTS : MOST_REQUESTS,
    (pace) => extractKey(config, pace),
  );
  if (extracted) await keys.adopt(extracted);
  const usesOverride = stored.value?.isOverride ?? false;
  const key = usesOverride ? stored.value?.value : (extracted ?? stored.value?.value);

  function read<Params, Value>(
    endpoint: Endpoint<Params, Value>,
    params: Params,
  ): Promise<Value | undefined> {
    const mustStop =
      !key || findings.some(({ name, failure }) => name !== "key" && failure?.kind === "api_key");
    return check(endpoint.name, mustStop ? 0 : MOST_REQUESTS, async (pace) => {
      const reply = await pace(() => callApi(config, key ?? "", endpoint.request(params)));
      if (reply.status === "ok") return endpoint.parse(reply.body, params);
      throw reply.status === "not_found"
        ? unexpectedStatus(404)
        : new ResyError({ kind: "api_key", message: "Resy rejected the api_key (HTTP 419)." });
    });
  }

  const day = new Date(Date.now() + 2 * 86_400_000).toISOString().slice(0, 10);
  const tables = { day, partySize: 2 };
  const page = await read(searchEndpoint, {
    query: "",
    area: MAIN_CITIES[0],
    tables,
    page: 1,
    perPage: 5,
  });
  const onResy = page?.hits.filter((hit) => !hit.tock) ?? [];
  const venueId = (onResy.find((hit) => hit.tables?.slots.length) ?? onResy[0])?.id ?? KNOWN_VENUE;
  await read(venueEndpoint, { id: venueId });
  await read(findEndpoint, { venueId, ...tables });
  await read(calendarEndpoint, { venueId, partySize: 2, start: day, end: day });
  await read(citiesEndpoint, null);
  return { findings, requests, usesOverride };
}
