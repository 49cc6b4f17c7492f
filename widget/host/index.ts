/** The widget's one way to reach the host. */
import { isOpenable } from "../links.ts";
import { connectAppsBridge } from "./apps-bridge.ts";
import { connectOpenAi } from "./openai-bridge.ts";
import type { Arguments, Bridge, Reply } from "./state.ts";

export { type Arguments, hostState, isRecord, type Reply, useHost } from "./state.ts";

/** How long a call waits for the MCP Apps handshake where `window.openai` could serve it. */
const HANDSHAKE_MS = 500;

let apps: Bridge | undefined;
let openai: Bridge | undefined;
let handshake: Promise<unknown> = Promise.resolve();

export function connectHost(): void {
  openai = window.openai && connectOpenAi(window.openai, () => apps === undefined);
  const connected = connectAppsBridge().then(
    (connection) => (apps = connection),
    () => undefined,
  );
  const patience = new Promise((resolve) => setTimeout(resolve, HANDSHAKE_MS));
  handshake = openai ? Promise.race([connected, patience]) : connected;
}

async function bridge(): Promise<Bridge> {
  await handshake;
  const chosen = apps ?? openai;
  if (!chosen) throw new Error("No host is listening.");
  return chosen;
}

/** Resolves to whether the host went along with it. */
function ask(action: (host: Bridge) => Promise<void>): Promise<boolean> {
  return bridge()
    .then(action)
    .then(
      () => true,
      () => false,
    );
}

/** Never rejects: a call that fails has no result. */
export function callTool(name: string, args: Arguments): Promise<Reply> {
  return bridge()
    .then((host) => host.callTool(name, args))
    .catch(() => ({ result: undefined, data: undefined }));
}

export async function openLink(url: string): Promise<boolean> {
  return isOpenable(url) && ask((host) => host.openLink(url));
}

/** Starts a turn, as if the diner had typed it. */
export function sendMessage(text: string): Promise<boolean> {
  return ask((host) => host.sendMessage(text));
}

/** Replaces what the model knows of this card, and starts no turn. */
export function tellModel(text: string): void {
  void ask((host) => host.tellModel(text));
}

export function saveView(view: Arguments): void {
  void ask((host) => (openai ?? host).saveView(view));
}

export function setFullscreen(isOn: boolean): Promise<boolean> {
  return ask((host) => host.setDisplayMode(isOn ? "fullscreen" : "inline"));
}
