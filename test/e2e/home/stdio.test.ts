/** `tableside stdio`, started by real clients of both generations. */
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { expect, it, onTestFinished } from "vitest";
import { stopServer } from "../../../bin/home/lock.js";
import { getStateDir, readSavedFile } from "../../../bin/saved.js";
import { findFreePort } from "../../../bin/servers.js";
import { MISI } from "../support.ts";
import {
  call,
  DEMO,
  fillInSignIn,
  findRecord,
  listen,
  SLOW,
  TABLESIDE,
  useHome,
} from "./support.ts";

const WATCHES = { uri: "tableside://watches" };
const home = useHome();

/** Its BROWSER writes down the pages that it is asked to open, and talks on standard output. */
function createDesktop() {
  const folder = home.createFolder();
  const [browser, history] = [join(folder, "a browser"), join(folder, "history")];
  writeFileSync(browser, `#!/bin/sh\necho Opening\necho "$1" >>"${history}"\n`, { mode: 0o755 });
  onTestFinished(async () => {
    const record = await findRecord(folder);
    if (record) await stopServer(record);
  });
  const listPages = () => readSavedFile(history)?.split("\n") ?? [];
  return {
    folder,
    listPages,
    tokenFile: join(getStateDir(folder, "live"), "stdio-tokens.json"),
    async waitForPage(count: number) {
      await expect.poll(listPages, SLOW).toHaveLength(count);
      return listPages().at(-1);
    },
    async connect(mode: string, flags: string[] = [], name = "desktop") {
      const client = new Client({ name, version: "1" }, { versionNegotiation: { mode } });
      const transport = new StdioClientTransport({
        command: process.execPath,
        args: [TABLESIDE, "stdio", `--folder=${folder}`, ...flags],
        cwd: tmpdir(),
        env: { ...home.getEnv(), BROWSER: browser },
        stderr: "ignore",
      });
      onTestFinished(() => client.close());
      await client.connect(transport, SLOW);
      return client;
    },
  };
}

async function finishSignIn(page: string) {
  const browser = await fillInSignIn(page);
  expect(await (await fetch(browser.page.location)).text()).toContain("You are signed in");
}

it("starts one server for several clients, which outlives them and comes back if stopped", async () => {
  const desktop = createDesktop();
  const port = await findFreePort();
  const flags = [`--port=${port}`, `--diners=${DEMO}`];
  const [modern, legacy] = await Promise.all(
    ["auto", "legacy"].map((mode) => desktop.connect(mode, flags)),
  );
  expect(modern.getNegotiatedProtocolVersion()).toMatch(/^2026/);
  expect(legacy.getNegotiatedProtocolVersion()).toMatch(/^2025/);
  await home.setTables(true);
  for (const client of [modern, legacy])
    expect(await call(client, MISI.name, MISI.arguments)).toMatchObject({
      venue: { name: "Misi" },
    });
  expect(desktop.listPages()).toEqual([]);

  // One sign-in serves the calls that waited for it, and the other client too.
  const waiting = [call(legacy, "list_watches"), home.book(legacy)];
  await finishSignIn(await desktop.waitForPage(1));
  expect(await Promise.all(waiting)).toMatchObject([{ success: true }, { status: "confirmed" }]);
  expect(statSync(desktop.tokenFile).mode & 0o777).toBe(0o600);

  await home.watch(modern);
  const updated = new Set();
  for (const client of [modern, legacy])
    client.setNotificationHandler("notifications/resources/updated", () => updated.add(client));
  await modern.listen({ resourceSubscriptions: [WATCHES.uri] });
  await legacy.subscribeResource(WATCHES);
  await home.setTables(true);
  await expect.poll(() => updated.size, SLOW).toBe(2);

  const saved = JSON.parse(readFileSync(desktop.tokenFile, "utf8"));
  writeFileSync(desktop.tokenFile, JSON.stringify({ ...saved, access_token: "expired" }));
  const { pid } = await findRecord(desktop.folder);
  await home.run(desktop.folder, "stop");
  const lists = await Promise.all([modern, legacy].map((one) => call(one, "list_reservations")));
  expect(lists).toMatchObject([{ success: true }, { success: true }]);
  expect(desktop.listPages()).toHaveLength(1);

  await Promise.all([modern.close(), legacy.close()]);
  const restarted = await findRecord(desktop.folder);
  expect(restarted).toMatchObject({ isBackground: true, pid: expect.not.toBeOneOf([pid]) });
  const { output } = await home.start(desktop.folder, [], { port });
  expect(output).toContain("Stopped the server that a desktop app had started");
  expect(await findRecord(desktop.folder)).toMatchObject({ isBackground: false });
});

it("signs in without the tunnel, and never acts on a declined or cancelled call", async () => {
  const desktop = createDesktop();
  const flags = ["--public-url=https://tables.example.test", `--diners=${DEMO}`];
  const server = await home.start(desktop.folder, flags);
  await server.stop();
  // The server tells this client to sign in with a tool result, and any other with HTTP 401.
  const openAi = await desktop.connect("auto", [], "openai-desktop");
  expect((await findRecord(desktop.folder)).addresses).toMatchObject({
    url: server.url,
    publicUrl: "https://tables.example.test",
  });

  const declined = openAi.callTool(MISI);
  const request = new URL(await desktop.waitForPage(1)).searchParams;
  const callback = request.get("redirect_uri");
  expect((await fetch(`${callback}?code=1&state=other`)).status).toBe(404);
  await fetch(`${callback}?error=access_denied&state=${request.get("state")}`);
  expect(await declined).toMatchObject({
    isError: true,
    content: [{ text: expect.stringContaining("did not sign in") }],
  });

  await home.setTables(false);
  const client = await desktop.connect("legacy");
  const cancel = new AbortController();
  const wish = { restaurant_id: 103, date: "tomorrow", party_size: 2 };
  const cancelled = client.callTool({ name: "watch_table", arguments: wish }, cancel);
  const page = await desktop.waitForPage(2);
  cancel.abort();
  await expect(cancelled).rejects.toThrow(/abort/i);
  await finishSignIn(page);
  expect(await call(client, MISI.name, MISI.arguments)).toMatchObject({ success: true });
  expect(await call(openAi, "list_watches")).toMatchObject({ watches: [] });

  // Tokens that the server no longer knows lead to a new sign-in.
  const saved = JSON.parse(readFileSync(desktop.tokenFile, "utf8"));
  const revoked = { ...saved, access_token: "a", refresh_token: "b" };
  writeFileSync(desktop.tokenFile, JSON.stringify(revoked));
  const listed = call(client, "list_watches");
  await finishSignIn(await desktop.waitForPage(3));
  expect(await listed).toMatchObject({ success: true });

  const hang = { faults: [{ match: ["/4/find"], reply: "hang" }] };
  await home.askSandbox("switches", { method: "POST", body: JSON.stringify(hang) });
  await home.askSandbox("log", { method: "DELETE" });
  const cutOff = call(client, MISI.name, { ...MISI.arguments, party_size: 3 });
  await expect.poll(async () => JSON.stringify(await home.askSandbox("log"))).toContain("/4/find");
  process.kill((await findRecord(desktop.folder)).runtime.pid, "SIGKILL");
  await expect(cutOff).rejects.toThrow(/broke before it answered|may or may not/);
});

it("writes only protocol to standard output, and ends when its input does", async () => {
  const { folder } = createDesktop();
  const run = home.spawn(folder, ["stdio", `--port=${await findFreePort()}`]);
  let stdout = "";
  run.child.stdout.on("data", (chunk) => (stdout += chunk));
  const clientInfo = { name: "raw", version: "1" };
  const params = { protocolVersion: "2025-06-18", capabilities: {}, clientInfo };
  const request = { jsonrpc: "2.0", id: 1, method: "initialize", params };
  run.child.stdin.write(`not JSON\n${JSON.stringify(request)}\n`);
  await expect.poll(() => stdout, SLOW).toContain("\n");
  run.child.stdin.end();
  expect(await run.exited).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({ id: 1, result: { protocolVersion: "2025-06-18" } });
});

it("says why the server did not start", async () => {
  const { port } = new URL(await listen(() => {}));
  expect(await home.run(createDesktop().folder, "stdio", `--port=${port}`)).toEqual({
    code: 1,
    output: expect.stringContaining(`Port ${port} is in use`),
  });
});
