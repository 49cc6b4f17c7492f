import * as z from "zod";
import type { Config } from "../config.ts";
import { sleep } from "../support/timing.ts";
import { type ApiKey, ApiKeys, extractionState } from "./api-keys.ts";
import { Breaker, breakerState } from "./breaker.ts";
import { Budget, budgetState } from "./budget.ts";
import type { Cache } from "./cache.ts";
import type { WireDelivery } from "./delivery.ts";
import { type Diagnosis, diagnose } from "./diagnosis.ts";
import type { ApiRequest, Endpoint } from "./endpoints/endpoint.ts";
import { HeldBack, ResyError } from "./errors.ts";
import { callApi, deliverToApi, unexpectedStatus } from "./http.ts";
import { extractKey, isAccepted, type Pace } from "./key-extraction.ts";
import type { Reading } from "./model.ts";
import { type Ticket, Turns } from "./turns.ts";

const RETRY_DELAY_MS = 100;
const EXTRACTION_PATIENCE_MS = 15_000;

/** What must outlast the object's memory, or an idle spell would wipe the slate clean. */
export const upstreamState = z.object({
  budget: budgetState,
  breaker: breakerState,
  extraction: extractionState.optional(),
});
type UpstreamState = z.infer<typeof upstreamState>;

export interface StateStore {
  initial: UpstreamState | undefined;
  save(state: UpstreamState): void;
}

/** Every request to Resy goes through here: paced, keyed, retried once, and backed off. */
export class Upstream {
  readonly #config: Config;
  readonly #store: StateStore;
  readonly #budget: Budget;
  readonly #turns: Turns;
  readonly #breaker: Breaker;
  readonly #keys: ApiKeys;

  constructor(config: Config, cache: Cache, store: StateStore) {
    this.#config = config;
    this.#store = store;
    this.#budget = new Budget(config.requestsPerMinute, store.initial?.budget);
    this.#turns = new Turns(this.#budget);
    this.#breaker = new Breaker(store.initial?.breaker);
    this.#keys = new ApiKeys(cache, () => this.#extractKey(), store.initial?.extraction);
  }

  async read<Params, Value>(
    endpoint: Endpoint<Params, Value>,
    params: Params,
    ticket: Ticket,
  ): Promise<Reading<Value>> {
    try {
      const reading = await this.#readOnce(endpoint, params, ticket).catch(
        async (error: unknown) => {
          if (!isWorthRetrying(error)) throw error;
          await sleep(RETRY_DELAY_MS * (1 + 2 * Math.random()));
          return this.#readOnce(endpoint, params, ticket).catch((second: unknown) => {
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
    ticket: Ticket,
  ): Promise<Reading<Value>> {
    let askedAt = Date.now();
    const send = (key: string): ReturnType<typeof callApi> =>
      this.#paced(endpoint.name, ticket, () => {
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

  /** Sends a diner's own request. It goes at most once, unless Resy rejected our api_key unread. */
  async deliver(request: ApiRequest, ticket: Ticket): Promise<WireDelivery> {
    const scope = request.path;
    const send = ({ value }: ApiKey): Promise<WireDelivery> =>
      this.#paced(scope, ticket, () => deliverToApi(this.#config, value, request));
    try {
      const key = await this.#keys.current();
      let delivery = await send(key);
      // A 419 is about either the key or the diner. Only a request without the diner tells which.
      if (
        delivery.fate === "answered" &&
        delivery.status === 419 &&
        !(await isAccepted(this.#config, key.value, this.#keyPace))
      ) {
        const fresh = await this.#keys.replace(key);
        if (request.neverRepeat)
          throw new ResyError({
            kind: "api_key",
            message: "Resy changed its api_key at that very moment.",
          });
        delivery = await send(fresh);
      }
      if (delivery.fate === "answered") {
        this.#breaker.succeeded(scope);
        return delivery;
      }
      // Resy has been seen to block sign-in and booking while reads went on working.
      return {
        ...delivery,
        failure: this.#breaker.failed(scope, delivery.failure, false) ?? delivery.failure,
      };
    } catch (error) {
      if (error instanceof ResyError) return { fate: "not_done", failure: error.failure };
      throw error;
    } finally {
      this.#save();
    }
  }

  diagnose(): Promise<Diagnosis> {
    const paceFor =
      (scope: string): Pace =>
      async (send) => {
        try {
          return await this.#paced(
            scope,
            { priority: "read", deadline: Date.now() + EXTRACTION_PATIENCE_MS },
            send,
          );
        } catch (error) {
          throw this.#record(scope, error);
        }
      };
    return diagnose(this.#config, this.#keys, paceFor).finally(() => this.#save());
  }

  async refreshKey(): Promise<void> {
    await this.#keys.adopt(await this.#extractKey().finally(() => this.#save()));
  }

  /** Every caller is waiting on the key, so it goes first. */
  readonly #keyPace: Pace = (send) =>
    this.#paced(
      "key",
      { priority: "booking", deadline: Date.now() + EXTRACTION_PATIENCE_MS },
      send,
    );

  async #extractKey(): Promise<string> {
    try {
      return await extractKey(this.#config, this.#keyPace);
    } catch (error) {
      throw this.#record("key", error);
    }
  }

  async #paced<T>(scope: string, ticket: Ticket, send: () => Promise<T>): Promise<T> {
    this.#holdWhilePaused(scope);
    return this.#turns.take(ticket, () => {
      this.#save();
      this.#holdWhilePaused(scope);
      return send();
    });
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
