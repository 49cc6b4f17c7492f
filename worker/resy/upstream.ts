import { z } from "zod";
import type { Config } from "../config.ts";
import { secondsUntil, sleep } from "../support/timing.ts";
import { ApiKeys, extractionState } from "./api-keys.ts";
import { Breaker, breakerState } from "./breaker.ts";
import { Budget, budgetState } from "./budget.ts";
import type { Cache } from "./cache.ts";
import type { Endpoint } from "./endpoints/endpoint.ts";
import { HeldBack, ResyError } from "./errors.ts";
import { callApi, unexpectedStatus } from "./http.ts";
import { extractKey } from "./key-extraction.ts";
import type { Reading } from "./model.ts";

/** A request that starts later than this before its caller's deadline would be wasted. */
const TIME_TO_ANSWER_MS = 1000;
const RETRY_DELAY_MS = 100;
const EXTRACTION_PATIENCE_MS = 15_000;

/** What must outlast the object's memory, or an idle spell would wipe the slate clean. */
export const upstreamState = z.object({
  budget: budgetState,
  breaker: breakerState,
  extraction: extractionState.optional(),
});
export type UpstreamState = z.infer<typeof upstreamState>;

export interface StateStore {
  initial: UpstreamState | undefined;
  save(state: UpstreamState): void;
}

/** Every request to Resy goes through here: paced, keyed, retried once, and backed off. */
export class Upstream {
  readonly #config: Config;
  readonly #store: StateStore;
  readonly #budget: Budget;
  readonly #breaker: Breaker;
  readonly #keys: ApiKeys;

  constructor(config: Config, cache: Cache, store: StateStore) {
    this.#config = config;
    this.#store = store;
    this.#budget = new Budget(config.requestsPerMinute, store.initial?.budget);
    this.#breaker = new Breaker(store.initial?.breaker);
    this.#keys = new ApiKeys(cache, () => this.#extractKey(), store.initial?.extraction);
  }

  async read<Params, Value>(
    endpoint: Endpoint<Params, Value>,
    params: Params,
    deadline: number,
  ): Promise<Reading<Value>> {
    try {
      const reading = await this.#readOnce(endpoint, params, deadline).catch(
        async (error: unknown) => {
          if (!isWorthRetrying(error)) throw error;
          await sleep(RETRY_DELAY_MS * (1 + 2 * Math.random()));
          return this.#readOnce(endpoint, params, deadline).catch((second: unknown) => {
            // Resy's failure tells more than our having no turn left for the retry.
            throw second instanceof HeldBack ? error : second;
          });
        },
      );
      this.#breaker.succeeded(endpoint.name);
      return reading;
    } catch (error) {
      const isRefusal = error instanceof ResyError && error.failure.kind === "refused";
      throw isRefusal && endpoint.refusesByVenue ? error : this.#record(endpoint.name, error);
    } finally {
      this.#save();
    }
  }

  async #readOnce<Params, Value>(
    endpoint: Endpoint<Params, Value>,
    params: Params,
    deadline: number,
  ): Promise<Reading<Value>> {
    let askedAt = Date.now();
    const send = (key: string): ReturnType<typeof callApi> =>
      this.#paced(endpoint.name, deadline, () => {
        askedAt = Date.now();
        return callApi(this.#config, key, endpoint.request(params));
      });

    const key = await this.#keys.current();
    let reply = await send(key.value);
    if (reply.status === "key_rejected") {
      reply = await send((await this.#keys.replace(key)).value);
      if (reply.status === "key_rejected") {
        const message = "Resy rejected the api_key that its own site uses (HTTP 419).";
        throw new ResyError({ kind: "api_key", message });
      }
      this.#keys.recovered();
    }
    if (reply.status === "ok") return { value: endpoint.parse(reply.body, params), askedAt };
    if (endpoint.notFound) return { value: endpoint.notFound(), askedAt };
    throw unexpectedStatus(404);
  }

  async #extractKey(): Promise<string> {
    const pace = <T>(send: () => Promise<T>): Promise<T> =>
      this.#paced("key", Date.now() + EXTRACTION_PATIENCE_MS, send);
    try {
      return await extractKey(this.#config, pace);
    } catch (error) {
      throw this.#record("key", error);
    }
  }

  async #paced<T>(scope: string, deadline: number, send: () => Promise<T>): Promise<T> {
    this.#holdWhilePaused(scope);
    const now = Date.now();
    const turn = this.#budget.nextTurn(now);
    if (now >= deadline) {
      throw new HeldBack({ kind: "out_of_time", message: "The time for this call ran out." });
    }
    if (turn > now && turn > deadline - TIME_TO_ANSWER_MS) {
      throw new HeldBack({
        kind: "rate_limited",
        message: `Tableside has spent its budget of ${this.#config.requestsPerMinute} requests a minute to Resy (RESY_REQUESTS_PER_MINUTE).`,
        retryAfterSeconds: secondsUntil(turn),
      });
    }
    this.#budget.take(turn);
    this.#save();
    if (turn > now) {
      await sleep(turn - now);
      this.#holdWhilePaused(scope);
    }
    return send();
  }

  #holdWhilePaused(scope: string): void {
    const pause = this.#breaker.pauseOf(scope);
    if (pause) throw new HeldBack(pause);
  }

  /** Tells the breaker of a failure, once, and returns what to throw. */
  #record(scope: string, error: unknown): unknown {
    if (!(error instanceof ResyError) || error instanceof HeldBack) return error;
    const pause = this.#breaker.failed(scope, error.failure);
    return pause ? new HeldBack(pause) : error;
  }

  #save(): void {
    this.#store.save({
      budget: this.#budget.state,
      breaker: this.#breaker.state,
      extraction: this.#keys.state,
    });
  }
}

function isWorthRetrying(error: unknown): boolean {
  if (!(error instanceof ResyError)) return false;
  return error.failure.kind === "unreachable" && !error.failure.retryAfterSeconds;
}
