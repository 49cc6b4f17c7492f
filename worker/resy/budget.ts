import * as z from "zod";

export const budgetState = z.object({
  /** When the steady rate will have paid for every turn given out so far. */
  paidUpAt: z.number(),
  /** Requests as [epoch second, count], oldest first. One in flight stands at its turn. */
  seconds: z.array(z.tuple([z.number(), z.number()])),
});
export type BudgetState = z.infer<typeof budgetState>;

/**
 * Counts turns to call Resy. A token bucket bounds the burst. On its
 * own it would allow a burst on top of a minute's rate, so a sliding window bounds the minute.
 */
export class Budget {
  readonly perMinute: number;
  readonly state: BudgetState;

  constructor(perMinute: number, state: BudgetState = { paidUpAt: 0, seconds: [] }) {
    this.perMinute = perMinute;
    this.state = state;
  }

  /** The earliest time at which one more request may go. */
  nextTurn(now: number): number {
    return this.#firstTurn(now, this.perMinute / 2, this.perMinute);
  }

  /** For background work, which leaves people half of the minute and three quarters of the burst. */
  nextSpareTurn(now: number): number {
    return this.#firstTurn(now, this.perMinute / 8, this.perMinute / 2);
  }

  /** Books a turn that `nextTurn` gave. */
  take(turn: number): void {
    this.state.paidUpAt = Math.max(this.state.paidUpAt, turn) + this.#interval;
    this.#count(turn);
  }

  /**
   * Counts a request from its end instead of its turn. A busy isolate can take seconds to send it,
   * and a minute counted from the turn would then be over before Resy's is.
   */
  finish(turn: number, now: number): void {
    const taken = this.state.seconds.find(
      ([second, count]) => second >= Math.floor(turn / 1000) && count > 0,
    );
    if (taken) taken[1] -= 1;
    this.#count(now);
  }

  #count(at: number): void {
    const { state } = this;
    const second = Math.floor(at / 1000);
    const last = state.seconds.at(-1);
    if (last && last[0] >= second) last[1] += 1;
    else state.seconds.push([second, 1]);
    state.seconds = state.seconds.filter(([past]) => past >= second - 61);
  }

  #firstTurn(now: number, burst: number, inAMinute: number): number {
    const byBucket = Math.floor(
      this.state.paidUpAt - (Math.max(1, Math.floor(burst)) - 1) * this.#interval,
    );
    let recent = 0;
    for (const [second, count] of this.state.seconds.toReversed()) {
      recent += count;
      if (recent >= inAMinute) return Math.max(now, byBucket, (second + 61) * 1000);
    }
    return Math.max(now, byBucket);
  }

  get #interval(): number {
    return 60_000 / this.perMinute;
  }
}
