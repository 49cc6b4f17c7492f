export async function timed(work: () => Promise<unknown>) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** By nearest rank. */
export function percentile(values: number[], share: number) {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];
}

export const median = (values: number[]) => percentile(values, 0.5);
export const rounded = (value: number, digits = 0) => Number(value.toFixed(digits));
export const upTo = (length: number) => Array.from({ length }, (_, index) => index);

/** Takes the works in turn, round after round, so that a slow spell of the machine falls on all. */
export async function medians(
  rounds: number,
  works: Record<string, (round: number) => Promise<unknown>>,
) {
  const times = Object.fromEntries(Object.keys(works).map((name) => [name, []]));
  for (const round of upTo(rounds)) {
    for (const [name, work] of Object.entries(works))
      times[name].push(await timed(() => work(round)));
  }
  return Object.fromEntries(Object.entries(times).map(([name, values]) => [name, median(values)]));
}

export function busiestMinute(requests: { at: number }[]) {
  return Math.max(
    ...requests.map(
      ({ at }) => requests.filter((other) => other.at >= at && other.at < at + 60_000).length,
    ),
  );
}

/** Marks a target, and makes the run fail if it is missed. */
export function verdict(isMet: boolean) {
  if (!isMet) process.exitCode = 1;
  return isMet ? "met" : "MISSED";
}
