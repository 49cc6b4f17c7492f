/** Real servers on loopback ports, and real clients over HTTP. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import { startWithSandbox } from "../../bin/servers.js";

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "tableside-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The Worker and its sandbox, for all the tests of a file. */
export function useServers(settings = {}) {
  const stateDir = scratchFolder();
  const servers = {
    url: "",
    sandboxUrl: "",
    stop: async () => {},
    async setSwitches(switches) {
      await fetch(`${servers.sandboxUrl}/__sandbox/switches`, {
        method: "POST",
        body: JSON.stringify(switches),
      });
    },
    async requestsTo(path) {
      const log = await (await fetch(`${servers.sandboxUrl}/__sandbox/log`)).json();
      return log.filter((request) => request.path === path);
    },
  };
  beforeAll(async () => {
    const lifted = { RESY_REQUESTS_PER_MINUTE: "100000", ...settings };
    Object.assign(servers, await startWithSandbox({ stateDir, settings: lifted, quiet: true }));
  });
  afterAll(() => servers.stop());
  return servers;
}

export async function connectTo(url: string, mode: "auto" | "legacy" = "auto") {
  const client = new Client({ name: "e2e", version: "1" }, { versionNegotiation: { mode } });
  await client.connect(new StreamableHTTPClientTransport(new URL("/mcp", url)));
  onTestFinished(() => client.close());
  return client;
}

export const MISI = {
  name: "check_availability",
  arguments: { restaurant: "Misi", city: "New York", date: "tomorrow", party_size: 2 },
};
