import { once } from "node:events";
import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, it, onTestFinished } from "vitest";
import { savedToken } from "../../bin/saved.js";
import { findFreePort, startSandbox, startWithSandbox, startWorker } from "../../bin/servers.js";
import { prepareLocalRun } from "../../bin/settings.js";
import { ROOT, startNode } from "../../bin/toolchain.js";
import { connectTo, MISI, scratchFolder } from "./support.ts";

const folder = scratchFolder();
const tableside = (...args) =>
  startNode([join(ROOT, "bin/tableside.js"), ...args], { cwd: folder, stdio: "pipe" });

async function failureOf(child) {
  const [message, [code]] = await Promise.all([text(child.stderr), once(child, "exit")]);
  return { code, message };
}

it("starts on the port asked for, answers, and frees the port when stopped", async () => {
  writeFileSync(join(folder, ".dev.vars"), 'DEFAULT_CITY="$outh Pole"');
  const port = await findFreePort();
  const url = `http://127.0.0.1:${port}`;
  const child = tableside("--port", `${port}`);
  onTestFinished(() => child.kill());
  let output = "";
  child.stdout.on("data", (chunk) => (output += chunk));
  await expect.poll(() => output, { timeout: 90_000 }).toContain(`${url}/mcp`);

  const playground = /Playground +(\S+)/.exec(output)[1];
  expect(await (await fetch(playground)).text()).toContain("Tableside playground");

  const { structuredContent } = await (await connectTo(url)).callTool(MISI);
  expect(structuredContent).toMatchObject({
    success: true,
    sandbox: true,
    venue: { name: "Misi" },
  });
  expect(await failureOf(tableside("--port", `${port}`))).toEqual({
    code: 1,
    message: expect.stringContaining("is in use"),
  });

  // It needs the generated token, and the warning shows that this folder's .dev.vars applied.
  const report = await text(tableside("doctor", url).stdout);
  expect(report).toContain("DEFAULT_CITY is not a bundled city");
  expect(report).toContain("Tableside is working");

  child.kill();
  expect((await once(child, "exit"))[0]).toBe(0);
  expect(savedToken(folder, url)).toBeUndefined();
  await expect.poll(() => findFreePort(port), { timeout: 10_000 }).toBe(port);
});

it.each([
  [["--port", "eighty"], "--port must be"],
  [["--prot", "80"], "--prot"],
  [["serve"], "no command"],
  [["--dry-run"], 'does not take "--dry-run"'],
  [["--diners", "a@example.com"], 'does not take "--diners"'],
  [["stop", "--folder", "nowhere"], "--folder must be"],
  [["deploy", "--dry-run", "--diners", "nobody"], '"nobody"'],
  [["deploy", "--dry-run", "now"], 'does not take "now"'],
])("explains %j", async (args, cause) => {
  expect(await failureOf(tableside(...args))).toEqual({
    code: 1,
    message: expect.stringContaining(cause),
  });
});

it.each(["port", "diners", "public-url"])("notices that npm has kept --%s", async (flag) => {
  const env = { [`npm_config_${flag.replace("-", "_")}`]: "true" };
  const args = [join(ROOT, "bin/tableside.js"), "deploy", "--dry-run"];
  const { message } = await failureOf(startNode(args, { cwd: folder, stdio: "pipe", env }));
  expect(message).toContain(`npm kept --${flag} for itself`);
});

it("keeps the operator's own admin token, whatever signs it holds", async () => {
  const own = mkdtempSync(join(folder, "own-"));
  writeFileSync(join(own, ".dev.vars"), '\uFEFFADMIN_TOKEN = "my$ecret#1" # mine\r\n', "utf16le");
  const { adminToken, options } = prepareLocalRun(own, join(own, "state"));
  const worker = await startWithSandbox({ ...options, quiet: true });
  onTestFinished(() => worker.stop());

  expect(adminToken).toBe("my$ecret#1");
  const headers = { Authorization: "Bearer my$ecret#1" };
  expect((await fetch(`${worker.url}/admin`, { headers })).status).toBe(200);
});

it("keeps a 2025-era session across a restart of the server", async () => {
  const sandbox = await startSandbox({ stateDir: join(folder, "resy") });
  onTestFinished(() => sandbox.stop());
  const settings = { RESY_API_URL: sandbox.url, RESY_WEB_URL: sandbox.url };
  const options = {
    port: await findFreePort(),
    stateDir: join(folder, "worker"),
    settings,
    quiet: true,
  };
  let worker = await startWorker(options);
  onTestFinished(() => worker.stop());

  const client = await connectTo(worker.url, "legacy");
  await worker.stop();
  await expect.poll(() => findFreePort(options.port), { timeout: 10_000 }).toBe(options.port);
  worker = await startWorker(options);
  expect((await client.callTool(MISI)).structuredContent.success).toBe(true);
});
