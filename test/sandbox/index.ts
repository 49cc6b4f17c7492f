import { createSandbox } from "./sandbox.ts";

export default { fetch: createSandbox().app.fetch } satisfies ExportedHandler;
