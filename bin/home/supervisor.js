/** Keeps a runtime running: starts another after a crash, with longer pauses if crashes go on. */
import { readText } from "../json.js";

/** @typedef {import("./runtime.js").Runtime} Runtime */

const FIRST_PAUSE_MS = 500;
const LONGEST_PAUSE_MS = 60_000;
/** A runtime that lasted this long was healthy, so the pauses start afresh. */
const HEALTHY_AFTER_MS = 60_000;

export class Supervisor {
  /** @type {Runtime | undefined} */
  #runtime;
  /** @type {Promise<void> | undefined} */
  #starting;
  /** @type {NodeJS.Timeout | undefined} */
  #nextStart;
  #pauseMs = FIRST_PAUSE_MS;
  #isStopped = false;
  #startRuntime;

  /** @param {() => Promise<Runtime>} startRuntime */
  constructor(startRuntime) {
    this.#startRuntime = startRuntime;
  }

  /** Undefined between two runtimes. */
  get url() {
    return this.#runtime?.url;
  }

  /** Rejects if the runtime does not start, and does not try again. */
  async start() {
    const runtime = await this.#startRuntime();
    const startedAt = Date.now();
    this.#runtime = runtime;
    void runtime.exited.then(() => {
      if (this.#runtime !== runtime) return;
      this.#runtime = undefined;
      if (Date.now() - startedAt >= HEALTHY_AFTER_MS) this.#pauseMs = FIRST_PAUSE_MS;
      this.#startAfterPause("The runtime stopped unexpectedly.");
    });
  }

  /** Does nothing if a new runtime is already on its way. */
  restart() {
    if (this.#runtime) this.#starting = this.#stopRuntime().then(() => this.#startOrRetry());
  }

  async stop() {
    this.#isStopped = true;
    clearTimeout(this.#nextStart);
    await this.#starting;
    await this.#stopRuntime();
  }

  async #stopRuntime() {
    const runtime = this.#runtime;
    this.#runtime = undefined;
    await runtime?.stop();
  }

  async #startOrRetry() {
    if (this.#isStopped) return;
    await this.start().catch((/** @type {unknown} */ error) =>
      this.#startAfterPause(readText(error, "message") ?? "The runtime did not start."),
    );
  }

  /** @param {string} cause */
  #startAfterPause(cause) {
    if (this.#isStopped) return;
    console.error(`${cause} Starting it again in ${this.#pauseMs / 1000} s.`);
    this.#nextStart = setTimeout(() => {
      this.#starting = this.#startOrRetry();
    }, this.#pauseMs);
    this.#pauseMs = Math.min(this.#pauseMs * 2, LONGEST_PAUSE_MS);
  }
}
