import * as z from "zod";
import { log } from "../support/log.ts";
import { secondsUntil } from "../support/timing.ts";
import type { Failure } from "./errors.ts";

const FIRST_PAUSE_SECONDS = 30;
const LONGEST_PAUSE_SECONDS = 15 * 60;
const FAILURES_IN_A_RUN = 5;
const ALL_OF_RESY = "*";

const pause = z.object({
  until: z.number(),
  /** Pauses since the last success. Each is twice the one before. */
  count: z.number(),
  kind: z.enum(["unreachable", "refused", "blocked", "rate_limited"]),
  cause: z.string(),
  status: z.number().optional(),
});
type Pause = z.infer<typeof pause>;

/** Pauses by scope: an endpoint's name, or all of Resy. */
export const breakerState = z.record(z.string(), pause);
export type BreakerState = z.infer<typeof breakerState>;

/**
 * Leaves Resy alone after it pushes back. A 429 or a block page pauses everything. A run of other
 * failures pauses one endpoint, because find has been seen to fail while search still worked.
 */
export class Breaker {
  readonly state: BreakerState;
  readonly #runs = new Map<string, number>();

  constructor(state: BreakerState = {}) {
    this.state = state;
  }

  /** Why the scope may not be called now, if it may not. */
  pauseOf(scope: string): Failure | undefined {
    const active = this.#activePause(ALL_OF_RESY) ?? this.#activePause(scope);
    return (
      active && {
        kind: active.kind,
        message: active.cause,
        status: active.status,
        retryAfterSeconds: secondsUntil(active.until),
      }
    );
  }

  succeeded(scope: string): void {
    this.#runs.delete(scope);
    for (const name of [scope, ALL_OF_RESY]) {
      // A request that was already in flight does not end a pause.
      if (!this.#activePause(name)) delete this.state[name];
    }
  }

  /** Records a failure, and returns the pause that it starts, if any. */
  failed(scope: string, failure: Failure, blocksAll = true): Failure | undefined {
    const { kind, message, status, retryAfterSeconds = 0 } = failure;
    // These are not Resy pushing back, and a pause would outlast the operator's fix.
    if (kind === "shape_changed" || kind === "api_key" || kind === "out_of_time") return undefined;

    const pausesAll = kind === "rate_limited" || (kind === "blocked" && blocksAll);
    const pausesAtOnce = pausesAll || kind === "blocked" || retryAfterSeconds > 0;
    const run = (this.#runs.get(scope) ?? 0) + 1;
    this.#runs.set(scope, run);
    if (!pausesAtOnce && run < FAILURES_IN_A_RUN) return undefined;

    const paused = pausesAll ? ALL_OF_RESY : scope;
    const active = this.#activePause(paused);
    // Requests that fail together count as one.
    const count = active?.count ?? (this.state[paused]?.count ?? 0) + 1;
    const backOff = Math.min(FIRST_PAUSE_SECONDS * 2 ** (count - 1), LONGEST_PAUSE_SECONDS);
    const seconds = Math.max(backOff, retryAfterSeconds);
    const until = Math.max(active?.until ?? 0, Date.now() + seconds * 1000);
    this.state[paused] = { until, count, kind, cause: message, status };
    if (!active) log("warn", "resy.paused", { scope: paused, kind, seconds });
    return this.pauseOf(scope);
  }

  #activePause(scope: string): Pause | undefined {
    const latest = this.state[scope];
    return latest && latest.until > Date.now() ? latest : undefined;
  }
}
