/**
 * Notices that the computer has slept. workerd counts down to an alarm on a clock that can stand
 * still during sleep, so a watch would be late by the whole sleep. A new runtime reads the alarms'
 * times afresh.
 */

const TICK_MS = 2000;
const SHORTEST_SLEEP_MS = 30_000;
const LONGEST_WAIT_MS = 60_000;

/**
 * Calls `onWake` after each sleep, once `isBusy` is false or a minute has passed.
 * @param {{ isBusy: () => boolean, onWake: () => void }} handlers
 * @returns {() => void} Stops watching
 */
export function watchForSleep({ isBusy, onWake }) {
  let lastTickAt = Date.now();
  /** @type {number | undefined} */
  let wokeAt;
  const timer = setInterval(() => {
    const now = Date.now();
    if (now - lastTickAt > SHORTEST_SLEEP_MS) wokeAt = now;
    lastTickAt = now;
    if (wokeAt === undefined || (isBusy() && now - wokeAt < LONGEST_WAIT_MS)) return;
    wokeAt = undefined;
    onWake();
  }, TICK_MS);
  return () => clearInterval(timer);
}
