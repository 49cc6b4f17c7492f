/** `npm run screenshots` makes the README's two pictures. `-- DIR [PATTERN]` saves every view instead. */
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { startPlayground } from "../../../bin/playground.js";
import { startWithSandbox } from "../../../bin/servers.js";
import { launchBrowser, openPlayground } from "./browser.ts";
import { SCENES } from "./scenes.ts";

const README_SHOTS = { "restaurant.png": ["selected", "light"], "search.png": ["search", "dark"] };

const [folder, pattern = ""] = process.argv.slice(2);
const shots = folder
  ? Object.keys(SCENES)
      .filter((scene) => scene.match(pattern))
      .flatMap((scene) =>
        ["light", "dark"].flatMap((theme) =>
          ["320px", "720px"].map((width) => [
            join(folder, `${scene}-${theme}-${width}.png`),
            scene,
            theme,
            width,
          ]),
        ),
      )
  : Object.entries(README_SHOTS).map(([file, shot]) => [
      join("docs/images", file),
      ...shot,
      "720px",
    ]);
mkdirSync(folder ?? "docs/images", { recursive: true });

const stateDir = mkdtempSync(join(tmpdir(), "tableside-"));
const servers = await startWithSandbox({
  stateDir,
  quiet: true,
  settings: { RESY_REQUESTS_PER_MINUTE: "100000" },
});
const playground = await startPlayground(servers.url, true);
const browser = await launchBrowser();
try {
  for (const [scene, ofScene] of Map.groupBy(shots, (shot) => shot[1])) {
    const ui = await openPlayground(browser, playground.url, { deviceScaleFactor: folder ? 1 : 2 });
    await SCENES[scene].reach(ui);
    for (const [path, , theme, width] of ofScene) {
      await ui.press(theme);
      await ui.press(width);
      await ui.page.waitForTimeout(250);
      await ui.page.locator(".stage").screenshot({ path });
    }
    await ui.page.context().close();
  }
} finally {
  await browser.close();
  playground.stop();
  await servers.stop();
  rmSync(stateDir, { recursive: true, force: true });
}
