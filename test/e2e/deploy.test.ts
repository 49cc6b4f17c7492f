import { spawnSync } from "node:child_process";
import { mkdtempSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import { deploy } from "../../bin/deploy.js";
import { savedDeployment, savedToken, tokenFile } from "../../bin/saved.js";
import { ROOT } from "../../bin/toolchain.js";
import { scratchFolder } from "./support.ts";

const ORIGIN = "https://tableside.example.workers.dev";
const scratch = scratchFolder();
const succeeded = (stdout = "") => ({ ok: true, stdout, stderr: "" });
const failed = (stderr: string) => ({ ok: false, stdout: "", stderr });

/** An account behind a stand-in for wrangler. `replies` replaces what a command does. */
function account({ secrets = {}, replies = {}, targets = [ORIGIN], version_id = "1" } = {}) {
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
    "secret bulk"({ input }) {
      Object.assign(secrets, JSON.parse(input));
      return succeeded();
    },
  };
  async function wrangler(args, options) {
    const command = args.join(" ");
    calls.push(command);
    return replies[command] ?? commands[command](options);
  }
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  return {
    folder,
    calls,
    secrets,
    deploy: (options = {}) => deploy(wrangler, { folder, ...options }),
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
  for (const step of [`${ORIGIN}/mcp`, "ChatGPT", "Claude", "DINERS --name my-tables", "doctor"])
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
