import { expect } from "vitest";

/** Whether Vitest was run with `--update`. */
export function isUpdating() {
  return expect.getState().snapshotState.snapshotUpdateState === "all";
}

/** workerd cannot write files, so Vitest's snapshots do it. */
export function writeJson(path: string, value: object) {
  return expect(`${JSON.stringify(value)}\n`).toMatchFileSnapshot(path);
}
