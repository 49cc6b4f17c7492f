import * as fc from "fast-check";

/** Seeded, so that a failure repeats. */
export function check<T>(property: fc.IProperty<T>, numRuns = 300) {
  fc.assert(property, { seed: 20_361, numRuns });
}
