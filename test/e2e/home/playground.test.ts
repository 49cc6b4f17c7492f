/** The playground shares a process with the home server, so it must never throw. */
import { expect, it, onTestFinished, vi } from "vitest";
import { startPlayground } from "../../../bin/playground.js";
import { listen } from "./support.ts";

vi.mock("../../../bin/toolchain.js", async (importOriginal) => ({
  ...(await importOriginal()),
  ROOT: import.meta.dirname,
}));

it("says to restart when an upgrade has deleted its page", async () => {
  const playground = await startPlayground("http://127.0.0.1:1", false, 0);
  onTestFinished(playground.stop);
  const response = await fetch(playground.url);
  expect([response.status, await response.text()]).toEqual([
    503,
    expect.stringContaining("Restart Tableside"),
  ]);
});

it("takes another port if its own is in use or out of range", async () => {
  const taken = Number(new URL(await listen(() => {})).port);
  for (const port of [taken, 65_536]) {
    const playground = await startPlayground("http://127.0.0.1:1", false, port);
    onTestFinished(playground.stop);
    expect((await fetch(`${playground.url}config.json`)).status).toBe(200);
  }
});
