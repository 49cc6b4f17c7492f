import { accessSync, constants, readdirSync, readFileSync, statfsSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { cloudflareTest } from "@cloudflare/vitest-plugin";
import { defineConfig, type TestProjectInlineConfiguration } from "vitest/config";

const recordingsDir = process.env.RESY_RECORDINGS;

const MEMORY_FOLDER = "/dev/shm";
const DISK_FOLDER = tmpdir();

/** Only Linux has the folder, and a container often gives it just 64 MB. */
function hasRoomInMemory(): boolean {
  try {
    accessSync(MEMORY_FOLDER, constants.W_OK);
    const { bavail, bsize } = statfsSync(MEMORY_FOLDER);
    return bavail * bsize >= 1024 ** 3;
  } catch {
    return false;
  }
}

// Each test makes its SQLite files anew in the temporary folder, and on a disk waits for each sync.
if (hasRoomInMemory()) process.env.TMPDIR = MEMORY_FOLDER;

/** workerd cannot read files, so the recordings are handed to it. */
function readFiles(folder: string, extension: string): Record<string, string> {
  const names = readdirSync(folder).filter((name) => name.endsWith(extension));
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), "utf8")]));
}

/** The saved sites, each with its files by name. */
function readSites(folder: string): object[] {
  const sites: { site: string }[] = JSON.parse(readFileSync(join(folder, "sites.json"), "utf8"));
  return sites.map((one) => ({ ...one, files: readFiles(join(folder, one.site), ".html") }));
}

function inWorkerd(
  test: TestProjectInlineConfiguration["test"],
  settings: Record<string, string> = {},
): TestProjectInlineConfiguration {
  const plugin = cloudflareTest({
    wrangler: { configPath: "./wrangler.toml" },
    miniflare: {
      bindings: {
        RESY_API_URL: "http://127.0.0.1:9",
        RESY_WEB_URL: "http://127.0.0.1:9",
        RESY_REQUESTS_PER_MINUTE: "100000",
        DINERS: "demo@example.com, Second@example.com, nocard@example.com, (212) 555-0192",
        FEED_TOKEN: "feed-token",
        FEED_SOURCES: "chicago-il, 102, resy.com/cities/ldn/the-wren-and-barrow, 999",
        ADMIN_TOKEN: "admin-token",
        ENCRYPTION_KEY: Buffer.alloc(32, "test").toString("base64"),
        ...settings,
      },
      // Tests route `fetch` to the sandbox. A request that slips past that goes nowhere.
      outboundService: () => new Response("Tests have no network.", { status: 599 }),
    },
  });
  // Some packages ship source maps without their sources, and Vite warns of each.
  return {
    plugins: [plugin],
    logLevel: "error",
    test: {
      testTimeout: 30_000,
      hookTimeout: 30_000,
      // Loading the Worker takes longer than most files' tests, so files take turns in one workerd.
      isolate: false,
      setupFiles: ["test/support/import-worker-once.ts", "test/support/restore-globals.ts"],
      ...test,
    },
  };
}

const projects = recordingsDir
  ? [
      inWorkerd({
        name: "recorded",
        include: ["test/recorded/*.test.ts"],
        provide: {
          recordings: readFiles(recordingsDir, ".json"),
          links: readFiles(join(recordingsDir, "../links"), ".csv"),
          sites: readSites(join(recordingsDir, "../../menus")),
        },
      }),
    ]
  : [
      inWorkerd({
        name: "workerd",
        include: ["test/**/*.test.ts"],
        exclude: ["test/e2e/**", "test/recorded/**"],
      }),
      {
        test: {
          name: "e2e",
          include: ["test/e2e/**/*.test.ts"],
          testTimeout: 120_000,
          hookTimeout: 120_000,
          expect: { poll: { timeout: 10_000 } },
          globalSetup: "test/e2e/unpack-browser.ts",
          env: {
            // Chromium is unpacked here, and a folder in memory may not allow programs to run.
            TMPDIR: DISK_FOLDER,
            // These tests start wrangler and the conformance suite dozens of times.
            NODE_COMPILE_CACHE: join(DISK_FOLDER, "node-compile-cache"),
          },
        },
      },
    ];

/** `npm run bench -- watches` runs its cases here, since they need a clock that can be moved. */
function createBenchProject(): TestProjectInlineConfiguration {
  const test = { name: "bench", include: ["test/bench/watch-cases.ts"], testTimeout: 900_000 };
  return inWorkerd(test, { DINERS: "*" });
}

export default defineConfig({
  test: {
    projects: process.env.BENCH_WATCHES ? [createBenchProject()] : projects,
    silent: "passed-only",
    // Vitest's default leaves a core free, which on two cores means one file at a time.
    maxWorkers: Math.max(2, availableParallelism() - 1),
  },
});
