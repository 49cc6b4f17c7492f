import {
  AppBridge,
  type McpUiHostContext,
  PostMessageTransport,
} from "@modelcontextprotocol/ext-apps/app-bridge";
import { HOST_STYLES, type Look, type Mount, type MountedWidget } from "./host.ts";

function textOf(blocks: { type: string; text?: string }[] = []): string {
  return blocks.map((block) => block.text ?? "").join("\n");
}

/** Hosts a widget over the MCP Apps bridge. */
export function mountOverApps({ frame, load, tool, args, look, services }: Mount): MountedWidget {
  const contextOf = ({ theme, isFullscreen }: Look): McpUiHostContext => ({
    theme,
    displayMode: isFullscreen ? "fullscreen" : "inline",
    availableDisplayModes: ["inline", "fullscreen"],
    safeAreaInsets: { top: isFullscreen ? 8 : 0, right: 0, bottom: isFullscreen ? 24 : 0, left: 0 },
    locale: navigator.language,
    timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone,
    toolInfo: { tool },
    styles: HOST_STYLES,
  });
  const bridge = new AppBridge(
    null,
    { name: "tableside-playground", version: "1" },
    {
      serverTools: {},
      openLinks: {},
      downloadFile: {},
      message: { text: {} },
      updateModelContext: { text: {} },
      viewState: { maxBytes: 4096 },
    },
    { hostContext: { ...contextOf(look), viewState: services.savedView.current } },
  );
  const noted = (...note: Parameters<typeof services.note>): Promise<Record<string, never>> => {
    services.note(...note);
    return Promise.resolve({});
  };
  bridge.oncalltool = (params) => services.callTool(params.name, params.arguments ?? {});
  bridge.onopenlink = ({ url }) => noted("link", url);
  bridge.ondownloadfile = ({ contents }) => noted("download", JSON.stringify(contents));
  Object.assign(bridge, {
    onmessage: ({ content }) => noted("message", textOf(content)),
  } satisfies Partial<AppBridge>);
  bridge.onupdatemodelcontext = ({ content }) => noted("context", textOf(content));
  bridge.onsetviewstate = async ({ state }) => {
    services.savedView.current = state;
    return {};
  };
  bridge.onrequestdisplaymode = async ({ mode }) => {
    services.setFullscreen(mode === "fullscreen");
    return { mode };
  };
  bridge.addEventListener("sizechange", ({ height }) => {
    if (height) services.setHeight(height);
  });

  const ready = new Promise((resolve) => bridge.addEventListener("initialized", resolve)).then(() =>
    bridge.sendToolInput({ arguments: args }),
  );
  const view = frame.contentWindow;
  // Listening first, since the widget speaks as soon as it loads.
  if (view) void bridge.connect(new PostMessageTransport(view, view)).then(() => load());
  return {
    deliver: (result) => void ready.then(() => bridge.sendToolResult(result)),
    cancel: () => void ready.then(() => bridge.sendToolCancelled({})),
    setLook: (next) => void ready.then(() => bridge.setHostContext(contextOf(next))),
    close: () => void bridge.close(),
  };
}
