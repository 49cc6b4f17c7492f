import { secondsUntil } from "../support/timing.ts";
import { Budget } from "./budget.ts";
import { HeldBack } from "./errors.ts";

/** A request that starts later than this before its caller's deadline would be wasted. */
const TIME_TO_ANSWER_MS = 1000;

const PRIORITIES = ["booking", "read", "background"] as const;
export type Priority = (typeof PRIORITIES)[number];

export interface Ticket {
  priority: Priority;
  /** The epoch millisecond after which the caller no longer listens, and nothing is sent for it. */
  deadline: number;
  /** No cached answer will do. */
  needsFresh?: boolean;
}

interface Waiter extends Ticket, PromiseWithResolvers<number> {}

function rank({ priority }: Ticket): number {
  return PRIORITIES.indexOf(priority);
}

/** The queue for the budget: booking before reads before background work, and then in order. */
export class Turns {
  readonly #budget: Budget;
  #waiting: Waiter[] = [];
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(budget: Budget) {
    this.#budget = budget;
  }

  /** Sends the request when it may go. Rejects at once if that would be too late. */
  async take<T>(ticket: Ticket, send: () => Promise<T>): Promise<T> {
    const turn = await this.#wait(ticket);
    try {
      return await send();
    } finally {
      this.#budget.finish(turn, Date.now());
    }
  }

  #wait(ticket: Ticket): Promise<number> {
    if (Date.now() >= ticket.deadline) {
      return Promise.reject(
        new HeldBack({
          kind: "out_of_time",
          message: "The time for this call ran out.",
          isOurBudget: true,
        }),
      );
    }
    const waiter = { ...ticket, ...Promise.withResolvers<number>() };
    this.#waiting = [...this.#waiting, waiter].toSorted((a, b) => rank(a) - rank(b));
    this.#advance();
    return waiter.promise;
  }

  #advance(): void {
    if (this.#timer !== undefined) clearTimeout(this.#timer);
    const now = Date.now();
    for (
      let [next] = this.#waiting;
      next && this.#turnOf(next, this.#budget, now) <= now;
      [next] = this.#waiting
    ) {
      this.#budget.take(now);
      this.#waiting.shift();
      next.resolve(now);
    }
    if (this.#waiting.length > 0) this.#dropLate(now);
    const [head] = this.#waiting;
    if (head)
      this.#timer = setTimeout(() => this.#advance(), this.#turnOf(head, this.#budget, now) - now);
  }

  /** Plays the queue forward on a copy of the budget. */
  #dropLate(now: number): void {
    const { perMinute, state } = this.#budget;
    const future = new Budget(perMinute, structuredClone(state));
    let clock = now;
    this.#waiting = this.#waiting.filter((waiter) => {
      const turn = this.#turnOf(waiter, future, clock);
      if (turn > waiter.deadline - TIME_TO_ANSWER_MS) {
        const message = `Tableside has spent its budget of ${perMinute} requests a minute to Resy (RESY_REQUESTS_PER_MINUTE).`;
        waiter.reject(
          new HeldBack({
            kind: "rate_limited",
            message,
            retryAfterSeconds: secondsUntil(turn),
            isOurBudget: true,
          }),
        );
        return false;
      }
      future.take(turn);
      clock = turn;
      return true;
    });
  }

  #turnOf({ priority }: Ticket, budget: Budget, now: number): number {
    return priority === "background" ? budget.nextSpareTurn(now) : budget.nextTurn(now);
  }
}
