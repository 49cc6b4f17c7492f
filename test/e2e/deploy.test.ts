import { spawnSync } from "node:child_process";
import { mkdtempSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { expect, it, onTestFinished, vi } from "vitest";
import { deploy } from "../../bin/deploy.js";
import { parseDiners } from "../../bin/diners.js";
import { savedDeployment, savedToken, tokenFile } from "../../bin/saved.js";
import { ROOT } from "../../bin/toolchain.js";
import { normalizeIdentity } from "../../worker/support/identities.ts";
import { scratchFolder } from "./support.ts";

const ORIGIN = "https://tableside.example.workers.dev";
const scratch = scratchFolder();
const succeeded = (stdout = "") => ({ ok: true, stdout, stderr: "" });
const failed = (stderr: string) => ({ ok: false, stdout: "", stderr });

/** An account behind a stand-in for wrangler. `replies` replaces what a command does. */
function account({
  secrets = {},
  variables = {},
  replies = {},
  targets = [ORIGIN],
  version_id = "1",
  beforeUpload,
} = {}) {
  const folder = mkdtempSync(join(scratch, "user-"));
  const calls: string[] = [];
  const commands = {
    "whoami --json": () => succeeded('{"loggedIn": true}'),
    deploy({ env }) {
      const records = [
        { type: "wrangler-session" },
        { type: "deploy", worker_name: "my-tables", version_id, targets },
      ];
      const lines = records.map((record) => `${JSON.stringify(record)}\n`);
      writeFileSync(env.WRANGLER_OUTPUT_FILE_PATH, lines.join(""));
      return succeeded();
    },
    "secret list --format json": () =>
      succeeded(JSON.stringify(Object.keys(secrets).map((name) => ({ name })))),
    "deployments status --json": () => succeeded('{"versions": [{"version_id": "1"}]}'),
    "versions view 1 --json"() {
      const bindings = [
        ...Object.entries(variables).map(([name, text]) => ({ type: "plain_text", name, text })),
        ...Object.keys(secrets).map((name) => ({ type: "secret_text", name })),
      ];
      return succeeded(JSON.stringify({ resources: { bindings } }));
    },
    "secret bulk"({ input }) {
      Object.assign(secrets, JSON.parse(input));
      return succeeded();
    },
  };
  async function wrangler(args, options) {
    const command = args.join(" ");
    calls.push(command);
    if (beforeUpload && !calls.includes("deploy") && command.startsWith("secret"))
      return beforeUpload;
    return replies[command] ?? commands[command](options);
  }
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  return {
    folder,
    calls,
    secrets,
    deploy: (options = {}) => deploy(wrangler, { folder, terminal: false, ...options }),
    /** Deploys at a terminal where these lines are typed. A question is noted among the calls. */
    deployTyping(typed: string) {
      const [input, output] = [new PassThrough(), new PassThrough()];
      const lines = typed.match(/.*\n/g) ?? [];
      output.on("data", (text) => {
        if (String(text) !== "Diners: ") return console.log(String(text));
        calls.push("ask");
        return setImmediate(() => (lines.length > 0 ? input.write(lines.shift()) : input.end()));
      });
      return deploy(wrangler, { folder, terminal: { input, output } });
    },
    printed: () => log.mock.calls.join("\n"),
  };
}

it("takes a new account to a URL, with secrets that are neither shown nor in an argument", async () => {
  const user = account();
  expect(await user.deploy()).toBe(0);

  expect(Buffer.from(user.secrets.ENCRYPTION_KEY, "base64")).toHaveLength(32);
  expect(savedDeployment(user.folder)).toBe(ORIGIN);
  expect(savedToken(user.folder, ORIGIN)).toBe(user.secrets.ADMIN_TOKEN);
  expect(statSync(tokenFile(user.folder, ORIGIN)).mode & 0o777).toBe(0o600);
  for (const step of [`${ORIGIN}/mcp`, "ChatGPT", "Claude", "doctor"])
    expect(user.printed()).toContain(step);
  for (const secret of Object.values(user.secrets))
    expect(user.calls.join(" ") + user.printed()).not.toContain(secret);
});

it("keeps both secrets on a second deployment", async () => {
  const user = account();
  await user.deploy();
  const first = { ...user.secrets };
  await user.deploy();
  expect(user.secrets).toEqual(first);
  expect(savedToken(user.folder, ORIGIN)).toBe(first.ADMIN_TOKEN);
});

it.each(["ENCRYPTION_KEY", "ADMIN_TOKEN"])("adds only the other when %s exists", async (name) => {
  const user = account({ secrets: { [name]: "mine" } });
  await user.deploy();
  expect(Object.keys(user.secrets)).toHaveLength(2);
  expect(user.secrets[name]).toBe("mine");
  expect(savedToken(user.folder, ORIGIN) === undefined).toBe(name === "ADMIN_TOKEN");
});

it("sets who may sign in, and refuses a bad list before it uploads", async () => {
  const user = account();
  await expect(user.deploy({ diners: "ana@example.com, Ben" })).rejects.toThrow('"Ben"');
  expect(user.calls).toEqual([]);
  await user.deploy({ diners: "ana@example.com; 212 555 0191" });
  expect(user.secrets.DINERS).toBe("ana@example.com,212 555 0191");
});

const NO_WORKER = failed('✘ [ERROR] Worker "tableside" not found.');

it("asks a new account before it uploads, again after a bad answer, and then prints the steps", async () => {
  const user = account({ beforeUpload: NO_WORKER });
  await user.deployTyping("ana@example.com ben@example.com\nana@example.com, ben@example.com\n");
  expect(user.calls.filter((call) => /^(?:ask|deploy|secret bulk)$/.test(call))).toEqual([
    "ask",
    "ask",
    "deploy",
    "secret bulk",
  ]);
  expect(user.secrets.DINERS).toBe("ana@example.com,ben@example.com");
  expect(user.printed()).toContain('number: "ana@example.com ben@example.com"');
  for (const step of [
    '"OAuth"',
    '"Sign in now"',
    '"Register automatically"',
    `connectorName=Tableside&connectorUrl=${encodeURIComponent(`${ORIGIN}/mcp`)}\n`,
  ])
    expect(user.printed()).toContain(step);
  expect(user.printed()).not.toMatch(/No sign-in|No authentication|Nobody/);
});

it.each([
  ["an empty answer", (user) => user.deployTyping(" \n")],
  ["no terminal", (user) => user.deploy()],
])("warns before the steps, which are for no sign-in, after %s", async (_, run) => {
  const user = account();
  expect(await run(user)).toBe(0);
  expect(Object.keys(user.secrets)).toEqual(["ENCRYPTION_KEY", "ADMIN_TOKEN"]);
  expect(user.printed()).toMatch(
    /Nobody may[^]*deploy -- --diners[^]*"No authentication"[^]*"No sign-in"/,
  );
  expect(user.printed()).not.toMatch(/OAuth|Sign in now/);
});

it("uploads nothing if the question is interrupted", async () => {
  const user = account({ beforeUpload: NO_WORKER });
  await expect(user.deployTyping("")).rejects.toThrow("Stopped");
  expect(user.calls).not.toContain("deploy");
});

it("asks after the upload if wrangler had first to ask which account", async () => {
  const user = account({ beforeUpload: failed("More than one account available") });
  await user.deployTyping("ana@example.com\n");
  expect(user.calls.indexOf("ask")).toBeGreaterThan(user.calls.indexOf("deploy"));
  expect(user.secrets.DINERS).toBe("ana@example.com");
});

it.each(["secrets", "variables"])("keeps the %s that exist, and asks nothing", async (kind) => {
  const settings = { DINERS: "ana@example.com", ENCRYPTION_KEY: "mine", ADMIN_TOKEN: "mine" };
  const user = account({ [kind]: settings });
  await user.deployTyping("ben@example.com\n");
  expect(user.calls.join()).not.toMatch(/ask|secret bulk/);
  expect(user.printed()).toContain('"Sign in now"');
});

it("keeps the key of a Worker that seemed not to exist, and replaces only its diners", async () => {
  const secrets = { DINERS: "ana@example.com", ENCRYPTION_KEY: "mine" };
  const user = account({ secrets, beforeUpload: NO_WORKER });
  await user.deploy({ diners: "ben@example.com" });
  expect(secrets).toMatchObject({ DINERS: "ben@example.com", ENCRYPTION_KEY: "mine" });
  expect(user.calls.join(" ") + user.printed()).not.toContain("ben@");
});

it.each([
  [undefined, "Nothing was deployed. DINERS is a plain variable"],
  [NO_WORKER, "no secret was set. DINERS is a plain variable"],
])("does not set a list over a plain variable (%j)", async (beforeUpload, message) => {
  const user = account({ variables: { DINERS: "ana@example.com" }, beforeUpload });
  await expect(user.deploy({ diners: "ben@example.com" })).rejects.toThrow(message);
  expect(user.secrets).toEqual({});
});

it("goes by the secrets if the variables cannot be read", async () => {
  const user = account({ replies: { "versions view 1 --json": failed("API error") } });
  await user.deploy({ diners: "ana@example.com" });
  expect(user.printed()).toContain("Could not read the Worker's plain variables");
  expect(Object.keys(user.secrets)).toHaveLength(3);
});

it("takes exactly the entries that the Worker takes", async () => {
  const entries =
    "Ana@Example.com|a@b|a@|@b|a@b@c|<a@b.c>|a b@c.d|ana|212 555 0191|(212) 555-0191|+44 20 7946 0958|020 7946 0958|555 0191|+1|call 2125550191|**";
  for (const entry of entries.split("|")) {
    const isTaken = await parseDiners(entry).then(Boolean, () => false);
    expect([entry, isTaken]).toEqual([entry, normalizeIdentity(entry) !== undefined]);
  }
  expect(await parseDiners(" * ")).toBe("*");
  await expect(parseDiners(" , ")).rejects.toThrow("is empty");
});

it("prefers a custom domain", async () => {
  const user = account({ targets: [ORIGIN, "tables.example.com (custom domain)"] });
  await user.deploy();
  expect(savedDeployment(user.folder)).toBe("https://tables.example.com");
});

it.each([
  ["whoami --json", { ...failed(""), stdout: '{"loggedIn": false}' }, "not logged in"],
  ["whoami --json", failed("fetch failed"), "fetch failed"],
  ["deploy", failed(""), "deployment failed"],
  ["deploy", succeeded(), "Nothing was deployed"],
  ["secret list --format json", { ...failed("API error"), stdout: "[]" }, "could not be listed"],
  ["secret list --format json", succeeded("Not JSON"), "could not be listed"],
  ["secret list --format json", succeeded('["ENCRYPTION_KEY"]'), "could not be listed"],
  ["secret bulk", failed("API error"), "could not be set"],
])("goes no further when %s gives %j", async (command, reply, cause) => {
  const user = account({ replies: { [command]: reply } });
  await expect(user.deploy()).rejects.toThrow(cause);
  expect(user.calls.at(-1)).toBe(command);
});

it.each([
  [null, "Nothing was deployed"],
  ["1", "no address"],
])("tells a declined question from a Worker with no address: %s", async (version_id, cause) => {
  await expect(account({ targets: [], version_id }).deploy()).rejects.toThrow(cause);
});

it("says where the token is after the address has changed", async () => {
  const targets = [ORIGIN];
  const user = account({ targets });
  await user.deploy();
  targets[0] = "tables.example.com (custom domain)";
  await user.deploy();
  expect(user.printed()).toContain(
    `was at ${ORIGIN}, its token is in ${tokenFile(user.folder, ORIGIN)}`,
  );
});

it("notices secrets that wrangler dropped without failing", async () => {
  const user = account({ replies: { "secret bulk": succeeded() } });
  await expect(user.deploy()).rejects.toThrow("could not be set");
});

it("builds with the real wrangler on --dry-run, and saves nothing", () => {
  const args = [join(ROOT, "bin/tableside.js"), "deploy", "--dry-run"];
  const { status, stdout } = spawnSync(process.execPath, args, { cwd: scratch, encoding: "utf8" });
  expect(status).toBe(0);
  expect(stdout).toContain("env.OAUTH_KV");
  expect(stdout).toContain("Nothing was deployed");
  expect(savedDeployment(scratch)).toBeUndefined();
});
