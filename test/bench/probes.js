/** Wraps the bundle for the benchmark alone, which cannot wait a day for a session's alarm. */
import { McpSession } from "./index.js";

export * from "./index.js";
export { default } from "./index.js";

McpSession.prototype.stored = async function () {
  const { storage } = this.ctx;
  const records = [...storage.kv.list()];
  return JSON.stringify({
    records,
    alarm: await storage.getAlarm(),
    bytes: storage.sql.databaseSize,
  });
};

McpSession.prototype.bringAlarmForward = async function () {
  const { storage } = this.ctx;
  if ((await storage.getAlarm()) !== null) await storage.setAlarm(Date.now());
};
