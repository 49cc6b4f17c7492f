#!/usr/bin/env node
import { parseArgs } from "node:util";
import { deploy } from "./deploy.js";
import { doctor } from "./doctor.js";
import { findHomeFolder, parseFolder } from "./home/folder.js";
import { live, stop } from "./home/live.js";
import { parsePublicUrl } from "./home/settings.js";
import { serveSandbox } from "./serve.js";
import { DEFAULT_PORT } from "./servers.js";
import { stdio } from "./stdio/stdio.js";
import { installIfNeeded, main, UsageError } from "./toolchain.js";
import { runWrangler } from "./wrangler.js";

const HELP = `Usage: tableside [command]

  (none)              Run against the sandbox's invented restaurants
    --port N          The port to listen on (default ${DEFAULT_PORT})
    --nostr           Add a local Nostr relay, with one invented restaurant

  live                Run against the real Resy, on this computer
    --port N
    --diners LIST     Who may sign in: email addresses or phone numbers, with
                      commas, or "none". Later starts remember it
    --public-url URL  The https address of a tunnel to this server

  stdio               Serve a desktop client on standard input and output. If the
                      live server is not running, start it, with --port and --diners
  stop                Stop the live server

  deploy              Deploy to your Cloudflare account
    --diners LIST
    --dry-run         Only build; needs no login

  doctor [URL]        Check a server, and say how to fix it. With no URL, the saved
                      deployment, the live server, or else a temporary local Worker

  --folder DIR        For live, stdio, stop and doctor: where .dev.vars and the data are
  --help              Show this`;

/** The flags that npm keeps for itself in `npm run live --port 1`, passing on only their values. */
const FLAGS_WITH_VALUES = /** @type {const} */ (["port", "diners", "public-url", "folder"]);

/** @type {(text: string) => number} */
function parsePort(text) {
  const port = /^\d+$/.test(text) ? Number(text) : 0;
  if (port < 1 || port > 65_535)
    throw new UsageError(`--port must be from 1 to 65535, not "${text}".`);
  return port;
}

/** @type {(values: { port?: string, diners?: string, "public-url"?: string }) => import("./home/settings.js").Flags} */
const parseHomeFlags = ({ port, diners, "public-url": publicUrl }) => ({
  port: port === undefined ? undefined : parsePort(port),
  diners,
  publicUrl: publicUrl === undefined ? undefined : parsePublicUrl(publicUrl),
});

await main(async () => {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      port: { type: "string" },
      diners: { type: "string" },
      "public-url": { type: "string" },
      folder: { type: "string" },
      nostr: { type: "boolean" },
      "dry-run": { type: "boolean" },
      help: { type: "boolean", short: "h" },
    },
  });
  if (values.help) {
    console.log(HELP);
    return 0;
  }
  const [command = "sandbox", ...operands] = positionals;
  for (const flag of FLAGS_WITH_VALUES) {
    if (!process.env[`npm_config_${flag.replace("-", "_")}`] || values[flag] !== undefined)
      continue;
    const script = process.env.npm_lifecycle_event ?? "start";
    throw new UsageError(
      `npm kept --${flag} for itself. Put "--" before it: npm run ${script} -- --${flag} …`,
    );
  }
  const givenFolder = values.folder === undefined ? undefined : parseFolder(values.folder);
  const folder = givenFolder ?? process.cwd();

  /** @type {(allowedFlags: (keyof typeof values)[], maxOperands?: number) => void} */
  function rejectExtraArguments(allowedFlags, maxOperands = 0) {
    const flag = Object.keys(values).find((name) => !allowedFlags.some((one) => one === name));
    const stray = flag ? `--${flag}` : operands[maxOperands];
    if (stray !== undefined)
      throw new UsageError(`${command} does not take "${stray}".\n\n${HELP}`);
  }

  switch (command) {
    case "sandbox": {
      rejectExtraArguments(["port", "nostr"]);
      // In "npm start --nostr", npm takes the flag and passes it on only in the environment.
      const hasNostr = values.nostr ?? process.env.npm_config_nostr === "true";
      return serveSandbox(parseHomeFlags(values).port ?? DEFAULT_PORT, folder, hasNostr);
    }
    case "live":
      rejectExtraArguments(["port", "diners", "public-url", "folder"]);
      return live(folder, parseHomeFlags(values));
    case "stdio":
      rejectExtraArguments(["port", "diners", "folder"]);
      return stdio(givenFolder ?? findHomeFolder(folder), parseHomeFlags(values));
    case "stop":
      rejectExtraArguments(["folder"]);
      return stop(givenFolder ?? findHomeFolder(folder));
    case "deploy": {
      rejectExtraArguments(["dry-run", "diners"]);
      installIfNeeded();
      // In "npm run deploy --dry-run", npm takes the flag and passes it on only in the environment.
      // That must not deploy, however the flag is spelt.
      const isDryRun =
        values["dry-run"] ??
        Object.entries(process.env).some(
          ([name, value]) => /^npm_config_dry/i.test(name) && value === "true",
        );
      return deploy(runWrangler, { folder, isDryRun, diners: values.diners });
    }
    case "doctor":
      rejectExtraArguments(["folder"], 1);
      return doctor(operands[0], folder);
    default:
      throw new UsageError(`There is no command "${command}".\n\n${HELP}`);
  }
});
