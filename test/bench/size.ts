/** What Cloudflare must load, and what a model must read. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { modelBytesOf } from "../support/model-bytes.ts";
import { connect } from "./clients.ts";
import { median, rounded, upTo, verdict } from "./figures.ts";
import { deploy, scratch, WORKER, wrangler } from "./runtime.ts";
import { SIGN_IN } from "./sign-in.ts";

function startUpMs() {
  const file = join(scratch, "start-up.cpuprofile");
  wrangler("check", "startup", `--outfile=${file}`);
  const { startTime, endTime } = JSON.parse(readFileSync(file, "utf8"));
  return (endTime - startTime) / 1000;
}

export async function size() {
  const startUp = median(upTo(5).map(startUpMs));
  await using server = await deploy(SIGN_IN);
  const bytes = modelBytesOf((await connect(server)).tools);
  return [
    { what: "Bundle", figure: /Total Upload: (.*)/.exec(WORKER.output)[1] },
    { what: "Start-up", figure: `${rounded(startUp)} ms`, target: verdict(startUp <= 250) },
    { what: "Tool text", figure: `${bytes} bytes`, target: verdict(bytes <= 16_000) },
  ];
}
