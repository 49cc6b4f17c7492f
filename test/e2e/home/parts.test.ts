/** The parts of the home server that need no Worker. */
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { request as createRequest } from "node:http";
import { homedir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { hashSources } from "../../../bin/home/bundle.js";
import { findHomeFolder } from "../../../bin/home/folder.js";
import { startFront } from "../../../bin/home/front.js";
import { buildWorkerHeaders } from "../../../bin/home/guards.js";
import { findServer, takeLock } from "../../../bin/home/lock.js";
import {
  chooseNetworks,
  completeSettings,
  parsePublicUrl,
  readOperatorSettings,
  saveFlags,
} from "../../../bin/home/settings.js";
import { watchForSleep } from "../../../bin/home/sleep.js";
import { Supervisor } from "../../../bin/home/supervisor.js";
import { writePrivateFile } from "../../../bin/saved.js";
import { scratchFolder } from "../support.ts";
import { listen } from "./support.ts";

const PUBLIC = "https://tables.example.test";
const scratch = scratchFolder();
const createFolder = () => mkdtempSync(join(scratch, "folder-"));

function useFakeClock() {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
}

describe("settings", () => {
  it.each([`${PUBLIC}/`, `${PUBLIC}/mcp`, "HTTPS://Tables.Example.test:443"])("take %s", (url) => {
    expect(parsePublicUrl(url)).toBe(PUBLIC);
  });

  it.each([
    "",
    "tables.example.test",
    "http://tables.example.test",
    `${PUBLIC}/tables`,
    `${PUBLIC}?a`,
    `${PUBLIC}#a`,
    "https://me:secret@tables.example.test",
  ])("refuse the public URL %j", (url) => {
    expect(() => parsePublicUrl(url)).toThrow(/^--public-url (?!.*secret)/);
  });

  it("require sign-in with a public URL, unless the operator says otherwise", () => {
    const read = (own, flags) => completeSettings(own, flags, createFolder()).REQUIRE_SIGN_IN;
    expect(read({ DINERS: "*" }, { publicUrl: PUBLIC })).toBe("true");
    expect(read({ DINERS: "*", REQUIRE_SIGN_IN: " " }, { publicUrl: PUBLIC })).toBe("true");
    expect(read({ REQUIRE_SIGN_IN: "false" }, { publicUrl: PUBLIC })).toBe("false");
    expect(read({ DINERS: "*" }, {})).toBeUndefined();
  });

  it("take the diners from the flag, then .dev.vars, then the last start", () => {
    const stateDir = createFolder();
    saveFlags(stateDir, { diners: "last" });
    const read = (own, flags) => completeSettings(own, flags, stateDir).DINERS;
    expect(read({ DINERS: "file" }, { diners: "flag" })).toBe("flag");
    expect(read({ DINERS: "file" }, {})).toBe("file");
    expect(read({}, {})).toBe("last");
    expect(read({ DINERS: "file" }, { diners: "none" })).toBe("");
  });

  it("keep those in wrangler.toml, unless .dev.vars has them too", async () => {
    const folder = createFolder();
    const config = join(folder, "wrangler.toml");
    writeFileSync(config, '[vars]\nDINERS = "ana@example.com"\nREQUIRE_SIGN_IN = false');
    const read = async () =>
      completeSettings(
        await readOperatorSettings(folder, folder, config),
        { publicUrl: PUBLIC },
        folder,
      );
    expect(await read()).toMatchObject({ DINERS: "ana@example.com", REQUIRE_SIGN_IN: "false" });
    writeFileSync(join(folder, ".dev.vars"), "DINERS=bo@example.com");
    expect(await read()).toMatchObject({ DINERS: "bo@example.com", REQUIRE_SIGN_IN: "false" });
  });

  it("never replace a key, even a damaged one", () => {
    const stateDir = createFolder();
    const read = (own) => completeSettings(own, {}, stateDir).ENCRYPTION_KEY;
    const kept = read({});
    expect([read({ ENCRYPTION_KEY: "mine" }), read({})]).toEqual(["mine", kept]);
    writeFileSync(join(stateDir, "encryption-key"), "");
    expect(() => read({})).toThrow("is damaged");
  });

  it("keep a public server off the home's network", () => {
    expect(chooseNetworks({})).toContain("private");
    expect(chooseNetworks({ PUBLIC_URL: PUBLIC })).toEqual(["public", "240.0.0.0/4"]);
  });
});

it("finds the folder for a desktop client", () => {
  const [elsewhere, project, used] = [createFolder(), createFolder(), createFolder()];
  const installed = join(project, "node_modules/tableside/");
  writeFileSync(join(elsewhere, ".dev.vars"), "ANOTHER_PROJECT=1");
  expect(findHomeFolder(elsewhere, installed)).toBe(join(homedir(), ".tableside"));
  writeFileSync(join(project, "package.json"), "{}");
  expect(findHomeFolder(elsewhere, installed)).toBe(project);
  expect(findHomeFolder(elsewhere, `${project}/`)).toBe(project);
  mkdirSync(join(used, ".wrangler/live"), { recursive: true });
  expect(findHomeFolder(used, installed)).toBe(used);
});

it("builds again when any source changes", () => {
  const root = createFolder();
  const files = ["bin/build.js", "widget/a.css", "worker/deep/a.ts", "wrangler.toml"];
  for (const file of files) writePrivateFile(join(root, file), "old");
  const hashes = [hashSources(root)];
  writePrivateFile(join(root, "worker/generated.mjs"), "built");
  expect(hashSources(root)).toBe(hashes[0]);
  for (const file of files) {
    writePrivateFile(join(root, file), "new");
    hashes.push(hashSources(root));
  }
  expect(new Set(hashes).size).toBe(files.length + 1);
});

it("gives a folder to one of many contenders, and its copy to another", async () => {
  const [stateDir, copy] = [createFolder(), createFolder()];
  const results = await Promise.all(Array.from({ length: 6 }, () => takeLock(stateDir, false)));
  const locks = results.flatMap(({ lock }) => lock ?? []);
  expect(locks).toHaveLength(1);
  cpSync(stateDir, copy, { recursive: true });
  expect(await findServer(copy)).toBeUndefined();

  // The record comes back, as after a power cut, and its process id is in use.
  locks[0].release();
  cpSync(copy, stateDir, { recursive: true });
  expect(await findServer(stateDir)).toBeUndefined();
});

it.each([
  [
    "tunnel",
    { "x-forwarded-for": "192.0.2.1, 192.0.2.2", "cf-connecting-ip": "192.0.2.1" },
    "192.0.2.2",
  ],
  ["tunnel", { "cf-connecting-ip": "2001:db8::1" }, "2001:db8::1"],
  ["tunnel", { "cf-connecting-ip": "local" }, "unknown"],
  ["local", { "cf-connecting-ip": "192.0.2.1" }, "local"],
])("counts a %s caller with %j as %s", (audience, headers, caller) => {
  expect(buildWorkerHeaders(audience, headers)["cf-connecting-ip"]).toBe(caller);
});

describe("a port", () => {
  async function openPort(handler) {
    const url = await listen(handler);
    const front = await startFront({ port: 0, audience: "tunnel", getRuntimeUrl: () => url });
    onTestFinished(front.stop);
    return front;
  }

  it("passes a stream on as it comes, and a hang-up back", async () => {
    const opened = Promise.withResolvers();
    const front = await openPort((_, response) => {
      response.flushHeaders();
      opened.resolve(response);
    });
    const reader = (await fetch(front.url)).body.getReader();
    const stream = await opened.promise;
    stream.write("data: 1\n\n");
    expect(Buffer.from((await reader.read()).value).toString()).toBe("data: 1\n\n");
    expect(front.isBusy()).toBe(true);
    await Promise.all([once(stream, "close"), reader.cancel()]);
    await expect.poll(front.isBusy).toBe(false);
  });

  it.each([
    ["GET", "GET /admin HTTP/1.1\r\nHost: localhost\r\n\r\n"],
    ["PUT", "menu".repeat(100_000)],
  ])("passes on the body of a %s whole, and only as a body", async (method, body) => {
    const front = await openPort(async (request, response) => response.end(await text(request)));
    const headers = { "Transfer-Encoding": "chunked" };
    const [reply] = await once(createRequest(front.url, { method, headers }).end(body), "response");
    expect((await text(reply)) === body).toBe(true);
  });
});

it("pauses longer after each failure, and afresh after a healthy run", async () => {
  useFakeClock();
  const errors = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => errors.mockRestore());
  let [starts, crash] = [0, () => {}];
  const supervisor = new Supervisor(async () => {
    if (++starts > 1 && starts < 10) throw new Error("No room.");
    return { url: "up", exited: new Promise((resolve) => (crash = resolve)), stop: crash };
  });
  await supervisor.start();
  crash();
  await vi.advanceTimersByTimeAsync(600_000);
  expect(supervisor.url).toBe("up");
  crash();
  await vi.advanceTimersByTimeAsync(0);
  const pauses = errors.mock.calls.map(([line]) => Number(/in (\S+) s/.exec(line)[1]));
  expect(pauses).toEqual([0.5, 1, 2, 4, 8, 16, 32, 60, 60, 0.5]);

  await supervisor.stop();
  await vi.advanceTimersByTimeAsync(600_000);
  expect(starts).toBe(10);
});

it("lets calls finish before it acts on a sleep", () => {
  useFakeClock();
  const [isBusy, onWake] = [vi.fn(() => false), vi.fn()];
  onTestFinished(watchForSleep({ isBusy, onWake }));
  vi.advanceTimersByTime(600_000);
  isBusy.mockReturnValue(true);
  vi.setSystemTime(Date.now() + 3_600_000);
  vi.advanceTimersByTime(10_000);
  expect(onWake).not.toHaveBeenCalled();
  isBusy.mockReturnValue(false);
  vi.advanceTimersByTime(10_000);
  expect(onWake).toHaveBeenCalledOnce();
});
