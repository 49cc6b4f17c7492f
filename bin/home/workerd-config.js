/**
 * Configures workerd to run the bundle and nothing else. Miniflare supplies KV and the rate limiter,
 * but does not run: it would add development routes, and a process as large as workerd.
 *
 * The folders and unique keys are those of `wrangler dev --persist-to`, with which earlier releases
 * stored their state. A changed one would lose it.
 */
import { mkdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { serializeConfig } from "miniflare";
import { readSavedFile } from "../saved.js";
import { LOOPBACK } from "../servers.js";

/**
 * @typedef {import("./bundle.js").Bundle} Bundle
 * @typedef {import("miniflare").Worker_Binding} Binding
 * @typedef {NonNullable<import("miniflare").Config["services"]>[number]} Service
 *
 * @typedef {object} WorkerdOptions
 * @property {string} bundleFile
 * @property {Record<string, string>} settings
 * @property {string} stateDir
 * @property {string[]} networks Where the Worker may connect, in workerd's terms
 */

const MINIFLARE = createRequire(import.meta.url).resolve("miniflare");
const RATE_LIMIT_MODULE = "cloudflare-internal:ratelimit:module";

/** @type {(name: string, path: string) => { name: string, esModule: string }} */
const readMiniflareModule = (name, path) => ({
  name,
  esModule: readFileSync(join(dirname(MINIFLARE), "workers", `${path}.worker.js`), "utf8"),
});

/** @type {(stateDir: string, kind: string) => Service} */
function createDisk(stateDir, kind) {
  const path = join(stateDir, "v3", kind);
  mkdirSync(path, { recursive: true });
  return { name: `${kind}:disk`, disk: { path, writable: true } };
}

/**
 * Miniflare makes each kind of store from a Durable Object, and a Worker that finds its instance.
 * @type {(kind: string, path: string, object: { className: string, enableSql?: boolean }) => Service[]}
 */
function buildStore(kind, path, object) {
  const { className } = object;
  const compatibilityDate = "2023-07-24";
  const durableObjectNamespace = { serviceName: `${kind}:object`, className };
  const finder = {
    compatibilityDate,
    modules: [readMiniflareModule("index.js", "shared/object-entry")],
    bindings: [{ name: "MINIFLARE_OBJECT", durableObjectNamespace }],
  };
  const store = {
    compatibilityDate,
    compatibilityFlags: ["nodejs_compat", "experimental"],
    modules: [readMiniflareModule("index.js", path)],
    bindings: [{ name: "MINIFLARE_BLOBS", service: { name: `${kind}:disk` } }],
    durableObjectNamespaces: [{ ...object, uniqueKey: `miniflare-${className}` }],
    durableObjectStorage: { localDisk: `${kind}:disk` },
  };
  return [
    { name: kind, worker: finder },
    { name: `${kind}:object`, worker: store },
  ];
}

/** @type {(kind: string, namespace: string) => { name: string, props: { json: string } }} */
const pointToStore = (kind, namespace) => ({
  name: kind,
  props: { json: JSON.stringify({ MINIFLARE_NAMESPACE: namespace }) },
});

/** @type {(bundle: Bundle, settings: Record<string, string>) => Binding[]} */
function buildBindings({ vars, objects, kvNamespaces, rateLimits }, settings) {
  return [
    ...Object.entries({ ...vars, ...settings }).map(([name, value]) => ({
      name,
      json: JSON.stringify(value),
    })),
    ...objects.map(({ name, class_name }) => ({
      name,
      durableObjectNamespace: { className: class_name },
    })),
    ...kvNamespaces.map(({ binding, id }) => ({
      name: binding,
      kvNamespace: pointToStore("kv", id ?? binding),
    })),
    ...rateLimits.map(({ name, namespace_id, simple }) => ({
      name,
      wrapped: {
        moduleName: RATE_LIMIT_MODULE,
        innerBindings: [
          { name: "fetcher", service: pointToStore("ratelimit", namespace_id) },
          { name: "limit", json: `${simple.limit}` },
          { name: "period", json: `${simple.period}` },
        ],
      },
    })),
  ];
}

/** @type {(module: Bundle["modules"][number]) => import("miniflare").Worker_Module} */
function buildModule({ name, type, base64 }) {
  const bytes = Buffer.from(base64, "base64");
  if (type === "ESModule") return { name, esModule: bytes.toString() };
  if (type === "Text") return { name, text: bytes.toString() };
  if (type === "Data") return { name, data: bytes };
  if (type === "CompiledWasm") return { name, wasm: bytes };
  throw new Error(`${name} is a module of an unknown type, ${type}.`);
}

/** @type {(bundle: Bundle, settings: Record<string, string>) => Service} */
function buildWorker(bundle, settings) {
  const classNames = new Set(bundle.objects.map((object) => object.class_name));
  const worker = {
    compatibilityDate: bundle.compatibilityDate,
    // The date implies this flag, and workerd would say so at every start.
    compatibilityFlags: bundle.compatibilityFlags.filter((flag) => flag !== "nodejs_compat"),
    modules: bundle.modules.map(buildModule),
    bindings: buildBindings(bundle, settings),
    durableObjectNamespaces: [...classNames].map((className) => ({
      className,
      enableSql: true,
      uniqueKey: `${bundle.name}-${className}`,
    })),
    durableObjectStorage: { localDisk: "do:disk" },
  };
  return { name: "worker", worker };
}

/**
 * Every `fetch` goes to the service of this name.
 * @type {(networks: string[]) => Service}
 */
function buildInternet(networks) {
  const file = process.env.NODE_EXTRA_CA_CERTS;
  const certificate = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;
  const trustedCertificates = (file && readSavedFile(file)?.match(certificate)) || [];
  const tlsOptions = { trustBrowserCas: true, trustedCertificates };
  return { name: "internet", network: { allow: networks, tlsOptions } };
}

/** @type {(options: WorkerdOptions) => import("./runtime.js").Workerd} */
export function configureWorkerd({ bundleFile, settings, stateDir, networks }) {
  const config = serializeConfig({
    services: [
      buildWorker(JSON.parse(readFileSync(bundleFile, "utf8")), settings),
      buildInternet(networks),
      ...["do", "kv", "ratelimit"].map((kind) => createDisk(stateDir, kind)),
      ...buildStore("kv", "kv/namespace", { className: "KVNamespaceObject" }),
      ...buildStore("ratelimit", "ratelimit/ratelimit-object", {
        className: "RateLimiterObject",
        enableSql: true,
      }),
    ],
    sockets: [{ name: "http", address: `${LOOPBACK}:0`, http: {}, service: { name: "worker" } }],
    extensions: [
      {
        modules: [
          readMiniflareModule("miniflare:shared", "shared/index"),
          { ...readMiniflareModule(RATE_LIMIT_MODULE, "ratelimit/ratelimit"), internal: true },
        ],
      },
    ],
  });
  const program = createRequire(MINIFLARE)("workerd").default;
  return { program, configBase64: config.toString("base64") };
}
