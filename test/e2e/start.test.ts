import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, it, onTestFinished } from "vitest";
import { claimPort, startSandbox, startWorker } from "../../bin/servers.js";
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
  const port = await claimPort();
  const child = tableside("--port", `${port}`);
  onTestFinished(() => child.kill());
  let output = "";
  child.stdout.on("data", (chunk) => (output += chunk));
  await expect.poll(() => output, { timeout: 90_000 }).toContain(`http://127.0.0.1:${port}/mcp`);

  const playground = /Playground +(\S+)/.exec(output)[1];
  expect(await (await fetch(playground)).text()).toContain("Tableside playground");

  const { structuredContent } = await (await connectTo(`http://127.0.0.1:${port}`)).callTool(MISI);
  expect(structuredContent).toMatchObject({
    success: true,
    sandbox: true,
    venue: { name: "Misi" },
  });
  expect(await failureOf(tableside("--port", `${port}`))).toEqual({
    code: 1,
    message: expect.stringContaining("is in use"),
  });

  child.kill();
  expect((await once(child, "exit"))[0]).toBe(0);
  await expect.poll(() => claimPort(port), { timeout: 10_000 }).toBe(port);
});

it.each([
  [["--port", "eighty"], "--port must be"],
  [["--prot", "80"], "--prot"],
  [["serve"], "no command"],
])("explains %j", async (args, cause) => {
  expect(await failureOf(tableside(...args))).toEqual({
    code: 1,
    message: expect.stringContaining(cause),
  });
});

it("keeps a 2025-era session across a restart of the server", async () => {
  const sandbox = await startSandbox({ stateDir: join(folder, "resy") });
  onTestFinished(() => sandbox.stop());
  const settings = { RESY_API_URL: sandbox.url, RESY_WEB_URL: sandbox.url };
  const options = {
    port: await claimPort(),
    stateDir: join(folder, "worker"),
    settings,
    quiet: true,
  };
  let worker = await startWorker(options);
  onTestFinished(() => worker.stop());

  const client = await connectTo(worker.url, "legacy");
  await worker.stop();
  await expect.poll(() => claimPort(options.port), { timeout: 10_000 }).toBe(options.port);
  worker = await startWorker(options);
  expect((await client.callTool(MISI)).structuredContent.success).toBe(true);
});
