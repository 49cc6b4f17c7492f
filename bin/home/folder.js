/** Which folder holds the home server's .dev.vars and .wrangler/live. */
import { existsSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve, sep } from "node:path";
import { getStateDir, readSavedFile } from "../saved.js";
import { formatCommand, ROOT, UsageError } from "../toolchain.js";

/** Any Cloudflare project may have a .dev.vars, so it counts only with a setting of ours. */
const OWN_SETTING = /^\W*(?:export +)?(?:DINERS|DEFAULT_CITY|RESY_\w+) *=/m;

/** @type {(text: string) => string} */
export function parseFolder(text) {
  // A desktop client passes its arguments with no shell to expand them.
  const folder = resolve(text.replace(/^~(?=$|[/\\])/, homedir()));
  if (text && statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return folder;
  throw new UsageError(`--folder must be a folder that exists, and "${text}" is not.`);
}

/**
 * A desktop client starts `stdio` in any folder. Unless Tableside has been set up there, this is
 * where `live` is usually run: the checkout, or the project that Tableside is installed in.
 * @type {(workingFolder: string, root?: string) => string}
 */
export function findHomeFolder(workingFolder, root = ROOT) {
  const isSetUp =
    existsSync(getStateDir(workingFolder, "live")) ||
    OWN_SETTING.test(readSavedFile(join(workingFolder, ".dev.vars")) ?? "");
  if (isSetUp) return workingFolder;
  const [project = root] = root.split(`${sep}node_modules${sep}`);
  // A global installation has no project, and npx may delete its cache.
  const isLasting = existsSync(join(project, "package.json")) && !project.includes(`${sep}_npx`);
  return isLasting ? resolve(project) : join(homedir(), ".tableside");
}

/**
 * A command that reaches this folder's server from the current one.
 * @type {(command: string, folder: string) => string}
 */
export function formatFolderCommand(command, folder) {
  const line = formatCommand(command);
  if (folder === process.cwd()) return line;
  return `${line}${line.startsWith("npm ") ? " --" : ""} --folder "${folder}"`;
}
