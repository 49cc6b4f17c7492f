import { spawn } from "node:child_process";
import { existsSync } from "node:fs";

/** @type {Partial<Record<NodeJS.Platform, string>>} */
const OPENERS = { darwin: "open", win32: "rundll32 url.dll,FileProtocolHandler" };

/**
 * Opens the URL with the command in BROWSER, or else the system's own. No shell reads the URL.
 * @type {(url: string) => void}
 */
export function openBrowser(url) {
  const line = process.env.BROWSER?.trim() || OPENERS[process.platform] || "xdg-open";
  const [command = line, ...words] = existsSync(line) ? [line] : line.split(/\s+/);
  const args = words.includes("%s") ? words.with(words.indexOf("%s"), url) : [...words, url];
  // Its output must not reach ours, which is for the protocol alone.
  spawn(command, args, { stdio: "ignore", detached: true })
    .on("error", () => console.error(`Could not run ${command}. Open the link yourself.`))
    .unref();
}
