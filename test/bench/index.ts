/** `npm run bench [-- PART…]`. docs/performance.md says what each part measures. */
import { availableParallelism } from "node:os";
import { conversation } from "./conversation.ts";
import { cpu } from "./cpu.ts";
import { feed } from "./feed.ts";
import { home } from "./home.ts";
import { bodies, latency, repeat } from "./latency.ts";
import { budget, concurrency, memory, sessions } from "./load.ts";
import { menus } from "./menus.ts";
import { size } from "./size.ts";
import { watches } from "./watches.ts";

const USUAL = {
  conversation,
  latency,
  repeat,
  cpu,
  bodies,
  concurrency,
  budget,
  memory,
  sessions,
  menus,
  size,
  home,
};
/** These take many minutes each, so they run only when named. */
const PARTS = { ...USUAL, feed, watches };

const named = process.argv.slice(2);
const unknown = named.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) {
  console.error(`There is no part "${unknown}". Choose from: ${Object.keys(PARTS).join(", ")}.`);
  process.exit(1);
}

console.log(`Node ${process.version}, ${availableParallelism()} cores`);
for (const name of named.length > 0 ? named : Object.keys(USUAL)) {
  console.log(`\n${name}`);
  console.table(await PARTS[name]());
}
// The MCP clients hold connections open.
process.exit();
