/** The home server behind a loopback proxy that plays the tunnel. */
import { request as createRequest } from "node:http";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { expect, it, onTestFinished } from "vitest";
import { prepareBundle } from "../../../bin/home/bundle.js";
import { runTask } from "../../../bin/home/run-task.js";
import { startRuntime } from "../../../bin/home/runtime.js";
import { savedToken } from "../../../bin/saved.js";
import { LOOPBACK } from "../../../bin/servers.js";
import { connectTo, MISI } from "../support.ts";
import { launchBrowser } from "../widget/browser.ts";
import { call, collectAlerts, DEMO, findRecord, listen, SLOW, signIn, useHome } from "./support.ts";

const HOST = "tables.example.test";
const PUBLIC_URL = `https://${HOST}`;
const TOKEN = "admin-token";
const FLAGS = [`--public-url=${PUBLIC_URL}/mcp`, `--diners=${DEMO}`];
const HIDDEN_PATHS = [
  "/admin",
  "/admin/",
  "/admin/doctor",
  "//admin",
  "/%61dmin",
  "/admin%2fdoctor",
  "/x/../admin",
  "/x/%2e%2e/admin",
  "/x\\..\\admin",
  "/ADMIN",
  "/cdn-cgi/explorer",
  "/cdn-cgi/local/explorer/api/storage/kv/namespaces",
  "/cdn-cgi/platform-proxy",
  "/cdn-cgi/handler/scheduled",
  "/cdn-cgi/image/width=1/health",
  "//cdn-cgi/explorer",
  "/./CDN-CGI%2Fexplorer",
];

const home = useHome();

/** Adds the headers that cloudflared adds. Its `fetch` plays the public host's DNS and TLS. */
async function openTunnel(port: number, host: string) {
  const url = await listen((request, response) => {
    const { method, url: path } = request;
    const headers = {
      ...request.headers,
      host,
      "cf-connecting-ip": "203.0.113.7",
      "x-forwarded-for": "203.0.113.7",
      "x-forwarded-proto": "https",
    };
    const onward = createRequest({ host: LOOPBACK, port, method, path, headers }, (reply) => {
      response.writeHead(reply.statusCode, reply.headers).flushHeaders();
      reply.pipe(response);
    });
    response.on("close", () => onward.destroy());
    request.pipe(onward.on("error", () => response.destroy()));
  });
  return {
    port: Number(new URL(url).port),
    fetch: (target, init) => {
      const { origin, pathname, search } = new URL(target);
      expect(origin).toBe(PUBLIC_URL);
      return fetch(url + pathname + search, init);
    },
  };
}

/** Sends the path exactly as it is spelt, which `fetch` would not. */
async function getStatus(port: number, path: string, headers = {}) {
  const all = { Host: "localhost", Authorization: `Bearer ${TOKEN}`, ...headers };
  const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
  const socket = connect(port, LOOPBACK);
  socket.write(`GET ${path} HTTP/1.1\r\n${lines.join("")}Connection: close\r\n\r\n`);
  return Number((await text(socket)).split(" ")[1]);
}

it.each([
  ["keeps", "auto", () => HOST],
  ["rewrites", "legacy", (port) => `localhost:${port}`],
])("serves diners, and no stranger, through a tunnel that %s Host", async (_, mode, getHost) => {
  const folder = home.createFolder(`ADMIN_TOKEN=${TOKEN}`);
  const server = await home.start(folder, FLAGS);
  const tunnel = await openTunnel(server.port, getHost(server.port));

  const read = await tunnel.fetch(`${PUBLIC_URL}/v1/search_restaurants?city=NYC`);
  expect(read.status).toBe(401);
  expect(read.headers.get("WWW-Authenticate")).toContain(PUBLIC_URL);
  expect(await getStatus(tunnel.port, "/health")).toBe(200);
  for (const path of HIDDEN_PATHS)
    expect([path, await getStatus(tunnel.port, path)]).toEqual([path, 404]);
  // A tunnel that adds no header of its own looks exactly like a caller on this computer.
  expect(await getStatus(server.port, "/admin")).toBe(404);
  expect(await getStatus(server.port, "/", { Host: "localhost/admin?" })).toBe(400);
  expect(await getStatus(server.port, "http://localhost/admin")).toBe(400);
  const upgrade = { Upgrade: "websocket", Connection: "Upgrade" };
  expect(await getStatus(server.port, "/cdn-cgi/explorer", upgrade)).toBe(404);
  const orders = { "MF-Original-URL": "http://localhost/admin", "MF-CF-Blob": "{" };
  expect(await getStatus(server.port, "/nothing", orders)).toBe(404);

  const { client, browser } = await signIn(PUBLIC_URL, tunnel.fetch, mode);
  const booking = await home.book(client);
  expect(booking).toMatchObject({ success: true, status: "confirmed" });

  const alerts = await collectAlerts(browser);
  const watchId = await home.watch(client);
  await home.setTables(true);
  await expect.poll(() => alerts.join(), SLOW).toContain(watchId);
  expect(alerts.join()).toContain(`${PUBLIC_URL}/book/`);

  for (const address of [[], [server.url], [`http://localhost:${server.port}/mcp`], [PUBLIC_URL]]) {
    const { output } = await home.run(folder, "doctor", ...address);
    expect(output).toMatch(/the server that is running here.*Tableside is working/s);
  }
});

it("keeps /admin on its port for an operator who has PUBLIC_URL in .dev.vars", async () => {
  const folder = home.createFolder(`ADMIN_TOKEN=${TOKEN}\nPUBLIC_URL=${PUBLIC_URL}`);
  const server = await home.start(folder);
  const tunnel = await openTunnel(server.port, HOST);
  for (const port of [server.port, tunnel.port]) {
    expect(await getStatus(port, "/admin")).toBe(200);
    expect(await getStatus(port, "/admin", { Authorization: "Bearer guess" })).toBe(401);
    expect(await getStatus(port, "/cdn-cgi/explorer")).toBe(404);
  }
  expect(savedToken(folder, server.url)).toBe(TOKEN);
  expect((await tunnel.fetch(`${PUBLIC_URL}/v1/search_restaurants?city=NYC`)).status).toBe(200);
  expect(server.output).toContain("Anyone who finds PUBLIC_URL");
});

it("limits a caller by the address that the tunnel saw, whatever it claims", async () => {
  const { url } = await home.start(home.createFolder(), FLAGS);
  let claims = 0;
  async function askAs(address: string) {
    const claim = `2001:db8::${++claims}`;
    const headers = { "CF-Connecting-IP": claim, "X-Forwarded-For": `${claim}, ${address}` };
    const response = await fetch(`${url}/v1/businesses`, { headers });
    await response.text();
    return response.status;
  }
  // The minute may turn once on the way, which starts the count again.
  let statuses = [];
  for (let round = 0; round < 26 && !statuses.includes(429); round++)
    statuses = await Promise.all(Array.from({ length: 50 }, () => askAs("203.0.113.7")));
  expect(statuses).toContain(429);
  expect(await askAs("203.0.113.8")).toBe(404);
});

it("connects only to the networks that it is given", async () => {
  const { ADMIN_TOKEN: _, ...settings } = home.getEnv();
  const options = { bundleFile: await prepareBundle(), settings, stateDir: home.createFolder() };
  const workerd = await runTask("configureWorkerd", { ...options, networks: ["public"] });
  const runtime = await startRuntime(workerd, { quiet: true });
  onTestFinished(runtime.stop);
  await home.askSandbox("log", { method: "DELETE" });
  expect(await call(await connectTo(runtime.url), MISI.name, MISI.arguments)).toMatchObject({
    success: false,
  });
  expect(await home.askSandbox("log")).toEqual([]);
});

it("turns a tunnel away until it has a public URL, and still serves this computer", async () => {
  const folder = home.createFolder(`ADMIN_TOKEN=${TOKEN}`);
  const server = await home.start(folder);
  const tunnel = await openTunnel(server.port, `localhost:${server.port}`);
  const refusal = await tunnel.fetch(`${PUBLIC_URL}/v1/search_restaurants?city=NYC`);
  expect([refusal.status, await refusal.text()]).toEqual([
    403,
    expect.stringContaining("--public-url"),
  ]);
  expect(await getStatus(tunnel.port, "/admin")).toBe(403);

  expect(await getStatus(server.port, "/admin")).toBe(200);
  expect((await (await connectTo(server.url)).callTool(MISI)).structuredContent.success).toBe(true);
  // PDF.js is a module of its own in the bundle.
  const menu = await call(await connectTo(server.url), "get_menu", { restaurant_id: 108 });
  expect(menu.menu_text).toContain("Onion soup");
  const tooLarge = await fetch(`${server.url}/mcp`, { method: "POST", body: "x".repeat(3e6) });
  expect(tooLarge.status).toBe(413);

  // Behind the guards too, these paths lead only to the Worker, which has no such route.
  const { runtime } = await findRecord(folder);
  const direct = await fetch(`${runtime.url}/cdn-cgi/platform-proxy`);
  expect(await direct.text()).toContain("Nothing is here");
});

it("signs the playground in on the local port while the tunnel is down", async () => {
  const folder = home.createFolder();
  const server = await home.start(folder, FLAGS);
  const { localUrl } = (await findRecord(folder)).addresses;
  const { client, browser: forms } = await signIn(localUrl);
  expect(await call(client, "list_watches")).toMatchObject({ success: true });
  expect([...forms.cookies.keys()]).toContain("tableside_csrf");

  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(/Playground +(\S+)/.exec(server.output)[1]);
  await page.getByRole("button", { name: "A restaurant", exact: true }).click();
  await page.waitForURL(`${localUrl}/authorize?*`);
  await page.getByLabel("Email address").fill(DEMO);
  await page.getByLabel("Resy password").fill("sandbox-password");
  await page.getByRole("button", { name: "Sign in and allow" }).first().click();
  await page.frameLocator("iframe").getByRole("heading", { name: "Misi" }).waitFor();
});
