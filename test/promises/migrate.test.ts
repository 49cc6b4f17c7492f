import { runInDurableObject } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { expect, it } from "vitest";
import { migrate } from "../../worker/support/storage.ts";

/** An `Attempts` object touches its storage only when it is called. */
function inEmptyStorage(work: (storage: DurableObjectStorage) => unknown) {
  const object = env.ATTEMPTS.get(env.ATTEMPTS.newUniqueId());
  return runInDurableObject(object, (_, { storage }) => work(storage));
}

const contentsOf = ({ kv }) => Object.fromEntries(kv.list());
const [a, b, c] = ["a", "b", "c"].map(
  (name) => (storage) => storage.kv.put("ran", (storage.kv.get("ran") ?? "") + name),
);

it("runs each migration once, in order", () =>
  inEmptyStorage((storage) => {
    for (const migrations of [[a], [a], [a, b, c], [a, b, c]]) migrate(storage, migrations);
    expect(contentsOf(storage)).toEqual({ ran: "abc", schema_version: 3 });
  }));

it("undoes records and tables alike when one fails, and can be run again", () =>
  inEmptyStorage((storage) => {
    const create = () => void storage.sql.exec("CREATE TABLE notes (text)");
    const fail = () => void storage.sql.exec("SELECT * FROM missing");
    migrate(storage, [a]);
    expect(() => migrate(storage, [a, b, create, fail])).toThrow("no such table");
    expect(contentsOf(storage)).toEqual({ ran: "a", schema_version: 1 });
    migrate(storage, [a, b, create, c]);
    expect(contentsOf(storage)).toEqual({ ran: "abc", schema_version: 4 });
  }));

it("refuses a later release's data, and leaves it as it is", () =>
  inEmptyStorage((storage) => {
    migrate(storage, [a, b]);
    expect(() => migrate(storage, [c])).toThrow("version 2, from a later release");
    expect(contentsOf(storage)).toEqual({ ran: "ab", schema_version: 2 });
  }));
