/** Storage as JSON and back, knowing nothing of what the product keeps in it. */
import { evictDurableObject, runInDurableObject } from "cloudflare:test";

const OWN_SCHEMA = `SELECT name, type, sql FROM sqlite_master
  WHERE sql IS NOT NULL AND name NOT GLOB '_cf_*' AND name NOT GLOB '__miniflare*' AND name NOT GLOB 'sqlite_*'`;

export function dumpObject(object: DurableObjectStub) {
  return runInDurableObject(object, async (_, { storage }) => {
    const all = storage.sql.exec(OWN_SCHEMA).toArray();
    const virtual = all.filter(({ sql }) => /^CREATE VIRTUAL/i.test(sql)).map(({ name }) => name);
    // A full-text table makes and fills its own shadow tables.
    const schema = all.filter(({ name }) => !virtual.some((owner) => name.startsWith(`${owner}_`)));
    const rows = schema
      .filter(({ type }) => type === "table")
      .map(({ name }) => {
        const columns = virtual.includes(name) ? "rowid, *" : "*";
        return [name, storage.sql.exec(`SELECT ${columns} FROM "${name}"`).toArray()];
      })
      .filter(([, found]) => found.length > 0);
    return {
      records: Object.fromEntries(storage.kv.list()),
      schema: schema.map(({ sql }) => sql.replace(/--.*/g, "").replace(/\s+/g, " ")),
      rows: Object.fromEntries(rows),
      alarm: await storage.getAlarm(),
    };
  });
}

export async function loadObject(object: DurableObjectStub, { records, schema, rows, alarm }) {
  await runInDurableObject(object, async (_, { storage }) => {
    // The constructor has already set up today's format.
    await storage.deleteAll();
    for (const statement of schema) storage.sql.exec(statement);
    for (const [table, all] of Object.entries(rows)) {
      for (const row of all) {
        const columns = Object.keys(row).map((name) => `"${name}"`);
        const insert = `INSERT INTO "${table}" (${columns}) VALUES (${columns.map(() => "?")})`;
        storage.sql.exec(insert, ...Object.values(row));
      }
    }
    for (const [key, value] of Object.entries(records)) storage.kv.put(key, value);
    if (alarm) await storage.setAlarm(alarm);
  });
  // It wakes as it would after a deployment.
  await evictDurableObject(object);
}

export async function dumpKv(kv: KVNamespace) {
  const { keys } = await kv.list();
  return Promise.all(
    keys.map(async ({ name, metadata }) => ({ name, value: await kv.get(name), metadata })),
  );
}

export async function loadKv(kv: KVNamespace, entries) {
  for (const { name, value, metadata } of entries) await kv.put(name, value, { metadata });
}
