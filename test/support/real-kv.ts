/** Makes local KV behave as Cloudflare's does. It patches the prototype, so objects see it too. */
import { env } from "cloudflare:workers";
import { onTestFinished, vi } from "vitest";

const STALE_MS = 60_000;

/**
 * A key takes one write a second, and a read or a list repeats its answer for a minute, even that
 * a key is absent. Set `failing` to the methods that should throw.
 */
export function useRealKv() {
  const kv = Object.getPrototypeOf(env.CACHE);
  const state = { failing: [], writes: [], refused: 0 };
  const answers = new Map();

  function replace(method, behave) {
    const real = kv[method];
    const spy = vi.spyOn(kv, method).mockImplementation(function (...args) {
      if (state.failing.includes(method)) return Promise.reject(new Error("KV is down"));
      return behave(args, () => real.apply(this, args));
    });
    onTestFinished(() => spy.mockRestore());
  }

  for (const method of ["get", "list"]) {
    replace(method, async (args, read) => {
      const question = JSON.stringify([method, args]);
      if (!(Date.now() < answers.get(question)?.until))
        answers.set(question, { value: await read(), until: Date.now() + STALE_MS });
      return structuredClone(answers.get(question).value);
    });
  }
  for (const method of ["put", "delete"]) {
    replace(method, async ([key], write) => {
      if (state.writes.some((one) => one.key === key && Date.now() - one.at < 1000)) {
        state.refused += 1;
        throw new Error(`KV ${method.toUpperCase()} failed: 429 Too Many Requests`);
      }
      state.writes.push({ method, key, at: Date.now() });
      return write();
    });
  }
  return state;
}
