/** A fixture holds only some of the optional fields, so the records' schemas are promised too. */
import { expect, it } from "vitest";
import { z } from "zod";
import { oauthEntry } from "../../worker/auth/store/oauth-store.ts";
import { syncState } from "../../worker/catalog/feed/sync.ts";
import { storedMenuSchema } from "../../worker/catalog/menus/model.ts";
import { nostrListingRecord, nostrSyncRecord } from "../../worker/catalog/nostr/store.ts";
import { accountRecord } from "../../worker/diner/account/connection.ts";
import { deviceRecord } from "../../worker/diner/account/devices.ts";
import { queuedAlertSchema } from "../../worker/diner/alerts/outbox.ts";
import { bookingRecord } from "../../worker/diner/booking/records.ts";
import {
  mailboxRecord,
  requestRecord,
  statementRecord,
} from "../../worker/diner/requests/records.ts";
import { shownCostRecord } from "../../worker/diner/reservations/consent.ts";
import { cancellationRecord } from "../../worker/diner/reservations/state.ts";
import { bookLinkSchema, watchSchema } from "../../worker/diner/watches/records.ts";
import { sessionRecord } from "../../worker/mcp/session.ts";
import { publishedRecord } from "../../worker/nostr/published.ts";
import * as cache from "../../worker/resy/cache.ts";
import { upstreamState } from "../../worker/resy/gateway/upstream.ts";
import { useReceiver } from "../diner/watches/support.ts";
import { useWorld } from "../support/world.ts";
import { capture } from "./deployment.ts";
import promised from "./records.json" with { type: "json" };
import { schemaBreaks } from "./schemas.ts";
import { withoutProse } from "./surface.ts";
import { isUpdating, writeJson } from "./updating.ts";

useWorld();
useReceiver();

const RECORDS = {
  Diner: {
    accountRecord,
    bookingRecord,
    cancellationRecord,
    deviceRecord,
    shownCostRecord,
    watch: watchSchema,
    queuedAlert: queuedAlertSchema,
    bookLink: bookLinkSchema,
    mailboxRecord,
    requestRecord,
    statementRecord,
  },
  Catalog: {
    syncState,
    heldMenu: storedMenuSchema,
    nostrListingRecord,
    nostrSyncRecord,
    publishedRecord,
  },
  McpSession: { sessionRecord },
  OAuthStore: { oauthEntry },
  ResyGateway: { upstreamState },
};

it("reads every field that a record of the same version could hold", async () => {
  const { objects } = await capture();
  const schemas = [
    ...Object.entries(RECORDS).map(([name, kinds]) => [
      `${name}:v${objects[name].records.schema_version}`,
      z.object(kinds).partial(),
    ]),
    ...Object.values(cache).flatMap(({ prefix, schema }) => (prefix ? [[prefix, schema]] : [])),
  ];
  const today = Object.fromEntries(
    schemas.map(([format, schema]) => [
      format,
      withoutProse(z.toJSONSchema(schema, { io: "input" })),
    ]),
  );
  // An earlier version is left to its migration, which the fixtures test.
  const breaks = Object.keys(today)
    .filter((format) => format in promised)
    .flatMap((format) => schemaBreaks("input", promised[format], today[format], format));
  expect(breaks).toEqual([]);
  if (isUpdating()) await writeJson("./records.json", today);
  else expect(Object.keys(promised)).toEqual(Object.keys(today));
});
