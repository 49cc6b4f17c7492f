import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Validator } from "@seriousme/openapi-schema-validator";
import { expect, it } from "vitest";
import { findCommand, runNode } from "../../bin/toolchain.js";
import { connectTo, MISI, scratchFolder, useServers } from "./support.ts";

const servers = useServers();
const reports = scratchFolder();

const SCENARIOS = {
  "2025-11-25": [
    "server-initialize",
    "server-session-lifecycle",
    "ping",
    "prompts-list",
    "logging-set-level",
    "tools-list",
    "resources-list",
    "server-sse-multiple-streams",
    "dns-rebinding-protection",
  ],
  "2026-07-28": [
    "server-stateless",
    "tools-list",
    "resources-list",
    "server-sse-multiple-streams",
    "dns-rebinding-protection",
    "sep-2164-resource-not-found",
    "http-header-validation",
    "caching",
  ],
};

/** These checks call tools that only the suite's own fixture server has. */
const NEED_FIXTURE_TOOLS = [
  "sep-2575-server-rejects-undeclared-capability",
  "sep-2575-missing-capability-http-400",
  "sep-2575-http-server-no-independent-requests-on-stream",
  "sep-2575-server-no-log-without-loglevel",
];

it.each(
  Object.entries(SCENARIOS).flatMap(([version, names]) => names.map((name) => [version, name])),
)("conforms to %s in %s", async (version, scenario) => {
  const folder = join(reports, `${version}-${scenario}`);
  const flags = [
    "--url",
    `${servers.url}/mcp`,
    "--scenario",
    scenario,
    "--spec-version",
    version,
    "-o",
    folder,
  ];
  await runNode(
    [findCommand("@modelcontextprotocol/conformance", "conformance"), "server", ...flags],
    { stdio: "ignore" },
  );

  const report = readdirSync(folder, { recursive: true }).find((name) =>
    name.endsWith("checks.json"),
  );
  const checks = JSON.parse(readFileSync(join(folder, report), "utf8"));
  const failed = checks.filter((check) => check.status === "FAILURE");
  expect(failed.filter((check) => !NEED_FIXTURE_TOOLS.includes(check.id))).toEqual([]);
  expect(checks.some((check) => check.status === "SUCCESS")).toBe(true);
});

it("closes a subscription that could deliver nothing", async () => {
  const _meta = {
    "io.modelcontextprotocol/protocolVersion": "2026-07-28",
    "io.modelcontextprotocol/clientCapabilities": {},
  };
  const method = "subscriptions/listen";
  const response = await fetch(`${servers.url}/mcp`, {
    method: "POST",
    headers: {
      "Content-Type": "application/json",
      Accept: "application/json, text/event-stream",
      "Mcp-Protocol-Version": "2026-07-28",
      "Mcp-Method": method,
    },
    body: JSON.stringify({
      jsonrpc: "2.0",
      id: 1,
      method,
      params: { _meta, notifications: { toolsListChanged: true } },
    }),
    signal: AbortSignal.timeout(10_000),
  });
  expect(await response.text()).toContain("notifications/subscriptions/acknowledged");
});

it.each([
  ["auto", 3],
  ["legacy", 4],
])("stops a scan when a client in %s mode cancels over real HTTP", async (mode, party_size) => {
  const client = await connectTo(servers.url, mode);
  await client.callTool(MISI);
  await servers.setSwitches({ latencyMs: 400 });
  const finds = async () =>
    (await servers.requestsTo("/4/find")).filter(
      ({ query }) => query.party_size === `${party_size}`,
    ).length;
  const month = { ...MISI.arguments, end_date: "in 30 days", party_size };
  const cancel = new AbortController();
  const onprogress = () => cancel.abort(new Error("cancelled"));
  await expect(
    client.callTool({ ...MISI, arguments: month }, { signal: cancel.signal, onprogress }),
  ).rejects.toThrow("cancelled");

  // A whole scan of the same length, begun later, ends after the cancelled one would have.
  await client.callTool({ ...MISI, arguments: { ...month, party_size: party_size + 2 } });
  await servers.setSwitches({ latencyMs: 0 });
  expect(await finds()).toBeLessThan(30);
});

it("serves an OpenAPI 3.1 document that is valid, and within what GPT Actions allow", async () => {
  const document = await (await fetch(`${servers.url}/openapi.json`)).json();
  const validator = new Validator();
  expect([await validator.validate(structuredClone(document)), validator.version]).toEqual([
    { valid: true },
    "3.1",
  ]);
  const operations = Object.values(document.paths).flatMap(Object.values);
  expect(operations).toHaveLength(9);
  expect(
    operations.filter(({ operationId, description }) => !operationId || description.length > 300),
  ).toEqual([]);
});
