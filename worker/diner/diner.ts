import { DurableObject } from "cloudflare:workers";
import { Lifecycle } from "agents/lifecycle";
import { Scheduler } from "agents/schedules";
import * as z from "zod";
import { getConfig } from "../config.ts";
import { createContext } from "../context.ts";
import type { BookingResult, ReservationsResult } from "../contract/booking.ts";
import type { TableRequestResult, TableRequestsResult } from "../contract/nostr.ts";
import type { Outcome } from "../contract/outcome.ts";
import type { SaveResult } from "../contract/saved.ts";
import type { WatchesResult, WatchResult } from "../contract/watch.ts";
import { errorToOutcome } from "../model/outcomes.ts";
import type { DinerReply } from "../nostr/mailbox.ts";
import { createSender } from "../resy/send.ts";
import type { Credentials } from "../resy/sign-in.ts";
import { logBug } from "../support/log.ts";
import { FIRST_FORMAT, migrate } from "../support/storage.ts";
import { SerialQueue } from "../support/timing.ts";
import { Connection, type Profile, SignInRequired } from "./account/connection.ts";
import { type Device, DeviceStore } from "./account/devices.ts";
import { DinerIndexEntry } from "./account/diner-index.ts";
import { type ResealResult, resealStorage } from "./account/reseal.ts";
import { deliverBookingAlerts } from "./alerts/booking-alerts.ts";
import { type ChannelStatus, ChannelStore } from "./alerts/channel.ts";
import { queueSignInAlert } from "./alerts/queue-watch-alerts.ts";
import type { ChannelSettings } from "./alerts/services/index.ts";
import { sendTestAlert } from "./alerts/test-alert.ts";
import { type BookRequest, makeReservation } from "./booking/book.ts";
import { type LinkQuote, listLinkQuotes } from "./booking/link-quotes.ts";
import { confirmQuote } from "./booking/outcome.ts";
import { prepareReservation, type QuoteRequest } from "./booking/prepare.ts";
import { reconcileDue } from "./booking/reconcile.ts";
import type { BookingContext } from "./context.ts";
import { Ledger } from "./ledger.ts";
import { addExplicitStates } from "./migrations.ts";
import { answerRequest } from "./requests/answer.ts";
import type { RequestContext } from "./requests/context.ts";
import { checkDueRequests, listRequestDueTimes } from "./requests/exchange.ts";
import { NostrKeyStore } from "./requests/key.ts";
import { listRequests } from "./requests/replies.ts";
import { type NewRequest, sendRequest } from "./requests/send.ts";
import { type CancelRequest, cancelReservation } from "./reservations/cancel.ts";
import { confirmReservation } from "./reservations/confirm.ts";
import { listReservations } from "./reservations/list.ts";
import type { WithAccount } from "./saved/context.ts";
import { type ListReply, readSavedList } from "./saved/read.ts";
import { type SaveRequest, setSaved } from "./saved/write.ts";
import { type BookLink, findBookLink } from "./watches/book-links.ts";
import { endCoveringWatches } from "./watches/booked.ts";
import type { WatchRequest } from "./watches/draft.ts";
import { WatchStore } from "./watches/records.ts";
import { Watches } from "./watches/watches.ts";

export const SIGN_IN_REQUIRED: Outcome = {
  success: false,
  reason: "sign_in_required",
  message:
    "This needs the diner's Resy account, which is not connected or has lapsed. Reconnect Tableside in the chat's connector settings, then ask again.",
};

/** The alarm waits this long after a bug in our code, so that it cannot fail in a tight loop. */
const PAUSE_AFTER_BUG_MS = 60_000;

/**
 * Sent to subscribers. `version` shows that the watches changed, and `active` whether they still
 * can.
 */
export const watchSummarySchema = z.object({ version: z.number(), active: z.number() });
export type WatchSummary = z.infer<typeof watchSummarySchema>;

type Operation<T> = (context: BookingContext) => Promise<T>;

export function getDiner(env: Env, dinerId: string): DurableObjectStub<Diner> {
  return env.DINER.getByName(dinerId);
}

/**
 * Holds one Resy account's token, quotes, bookings and watches, and is named by Resy's id for the
 * account. It uses only the scheduler from `agents`, because the whole `Agent` class would slow
 * every start-up.
 */
export class Diner extends DurableObject<Env> {
  readonly #scheduler = new Scheduler({ callbacks: { wake: () => this.#wake() } });
  readonly lifecycle = Lifecycle.install(this).use(this.#scheduler);
  readonly #connection: Connection;
  readonly #indexEntry: DinerIndexEntry;
  readonly #devices = new DeviceStore(this.ctx.storage);
  readonly #ledger: Ledger;
  readonly #channels: ChannelStore;
  readonly #nostrKeys: NostrKeyStore;
  readonly #watchStore: WatchStore;
  readonly #watches: Watches;
  /** Calls that can book or cancel run one at a time, so that each sees what the last one did. */
  readonly #bookingQueue = new SerialQueue();
  /** Table requests have a queue of their own, so that a slow relay never holds up a booking. */
  readonly #requestQueue = new SerialQueue();
  readonly #scheduleQueue = new SerialQueue();
  /** Saved lists are not urgent, so they leave the booking share of the request budget alone. */
  readonly #withReadPriority: WithAccount = (work) =>
    this.#connection.read(work, createSender(this.env, "read"));
  #pausedUntil = 0;

  constructor(ctx: DurableObjectState, env: Env) {
    super(ctx, env);
    migrate(ctx.storage, [FIRST_FORMAT, addExplicitStates]);
    this.#connection = new Connection(
      ctx.storage,
      ctx.id.name ?? "",
      getConfig(env),
      createSender(env),
    );
    this.#indexEntry = new DinerIndexEntry(env, ctx.storage, ctx.id.name ?? "");
    this.#ledger = new Ledger(ctx.storage, (booking) =>
      endCoveringWatches(this.#watchStore, booking),
    );
    this.#channels = new ChannelStore(ctx.storage, ctx.id.name ?? "", getConfig(env));
    this.#nostrKeys = new NostrKeyStore(ctx.storage, ctx.id.name ?? "", getConfig(env));
    this.#watchStore = new WatchStore(ctx.storage, () => this.#notifySubscribers());
    this.#watches = new Watches(env, this.#watchStore, this.#channels, this.#connection);
    // An RPC call does not start the lifecycle by itself.
    void ctx.blockConcurrencyWhile(() => this.lifecycle.start());
  }

  async onStart(): Promise<void> {
    // A change of secrets restarts every object, so this is where a new key is first seen.
    await this.reseal();
    if (this.#connection.profile) await this.#indexEntry.add();
    // A crash may have come between saving a record and scheduling its work.
    await this.#reschedule();
  }

  /** Returns undefined unless the encryption key is being rotated. */
  async reseal(): Promise<ResealResult | undefined> {
    const vault = getConfig(this.env).signIn?.vault;
    if (!vault?.hasPreviousKey) return undefined;
    return resealStorage(vault, this.#connection, this.#channels, this.#nostrKeys, this.#ledger);
  }

  /** Opens a WebSocket for watch updates. Only our own Worker connects, to relay a subscription. */
  override fetch(): Response {
    const { 0: client, 1: server } = new WebSocketPair();
    this.ctx.acceptWebSocket(server);
    this.#notifySubscribers([server]);
    return new Response(null, { status: 101, webSocket: client });
  }

  async linkAccount(profile: Profile, credentials: Credentials): Promise<void> {
    await this.#connection.connect(profile, credentials);
    queueSignInAlert(this.#watchStore, true);
    await this.#indexEntry.add();
    await this.#reschedule();
  }

  async isConnected(): Promise<boolean> {
    return this.#connection.isConnected();
  }

  async profile(): Promise<Profile | undefined> {
    return this.#connection.profile;
  }

  async listDevices(): Promise<Device[]> {
    return this.#devices.list();
  }

  async addDevice(id: string, label: string): Promise<void> {
    this.#devices.add(id, label);
  }

  async deleteDevices(ids: string[]): Promise<void> {
    this.#devices.delete(ids);
  }

  /** Asks Resy nothing. */
  async openBookLink(linkId: string): Promise<{ link: BookLink | undefined; quotes: LinkQuote[] }> {
    const link = findBookLink(this.#watchStore, linkId);
    return { link, quotes: listLinkQuotes(this.#ledger, linkId) };
  }

  async prepare(request: QuoteRequest): Promise<BookingResult> {
    return this.#runOperation((context) => prepareReservation(context, request));
  }

  async book(request: BookRequest): Promise<BookingResult> {
    return this.#runExclusively((context) => makeReservation(context, request));
  }

  async confirmation(
    target: { quoteId: string } | { reservationId: string },
  ): Promise<BookingResult> {
    return this.#runExclusively((context) =>
      "quoteId" in target
        ? confirmQuote(context, target.quoteId)
        : confirmReservation(context, target.reservationId),
    );
  }

  async reservations(when: "upcoming" | "past", page: number): Promise<ReservationsResult> {
    return this.#runOperation((context) => listReservations(context, when, page));
  }

  async cancel(request: CancelRequest): Promise<BookingResult> {
    // Read the shown cost before queueing. The diner cannot have accepted a cost that is first
    // stated while this request waits.
    const shown = this.#ledger.shownCosts.get(request.reservationId);
    return this.#runExclusively((context) => cancelReservation(context, request, shown));
  }

  async requestTable(wanted: NewRequest): Promise<TableRequestResult> {
    return this.#runRequestOperation((context) => sendRequest(context, wanted));
  }

  async tableRequests(onlyId?: string): Promise<TableRequestsResult> {
    return this.#runRequestOperation((context) => listRequests(context, onlyId));
  }

  async answerTableRequest(id: string, reply: DinerReply): Promise<TableRequestResult> {
    const shown = this.#ledger.tableRequests.get(id)?.shown;
    return this.#runRequestOperation((context) => answerRequest(context, id, reply, shown));
  }

  async savedList(name?: string): Promise<ListReply> {
    return this.#runOperation(() => readSavedList(this.#withReadPriority, name));
  }

  async setSaved(request: SaveRequest): Promise<SaveResult> {
    return this.#runOperation(() => setSaved(this.#withReadPriority, request));
  }

  async watch(request: WatchRequest): Promise<WatchResult> {
    return this.#runOperation(() => this.#watches.start(request));
  }

  async watches(accountUrl: string): Promise<WatchesResult> {
    return this.#watches.list(accountUrl);
  }

  async cancelWatch(id: string): Promise<WatchResult> {
    return this.#watches.cancel(id).finally(() => this.#reschedule());
  }

  async getWatchSummary(): Promise<WatchSummary> {
    return this.#summariseWatches();
  }

  async getChannelStatus(): Promise<ChannelStatus> {
    return this.#channels.getStatus();
  }

  async testChannel(accountUrl: string): Promise<string | undefined> {
    return sendTestAlert(this.#channels, accountUrl, getConfig(this.env));
  }

  async setChannel(channel: ChannelSettings | undefined): Promise<void> {
    await this.#channels.set(channel);
  }

  /** Deletes all that is held about the diner. Their reservations stay on Resy. */
  async deleteAllData(): Promise<void> {
    // First, because a diner whose records are gone could not try again if KV failed.
    await this.#indexEntry.remove();
    await this.#watches.cancelAll();
    await this.#bookingQueue.run(() => this.#deleteRecords());
  }

  /** The one scheduled callback. It does whatever is due. */
  async #wake(): Promise<void> {
    const settleBookings = async (): Promise<void> => {
      const context = this.#createContext();
      await this.#bookingQueue.run(() => reconcileDue(context));
      await deliverBookingAlerts(context, this.#channels);
    };
    const readAnswers = (): Promise<void> =>
      this.#requestQueue.run(() =>
        checkDueRequests({ ...this.#createContext(), keys: this.#nostrKeys }),
      );
    const work = [settleBookings(), this.#watches.runDue(), readAnswers()];
    for (const outcome of await Promise.allSettled(work)) {
      if (outcome.status === "fulfilled") continue;
      logBug("diner.wake_failed", outcome.reason);
      this.#pausedUntil = Date.now() + PAUSE_AFTER_BUG_MS;
    }
    await this.#reschedule(true);
  }

  #summariseWatches(): WatchSummary {
    return { version: this.#watchStore.version, active: this.#watchStore.activeWatches.length };
  }

  #notifySubscribers(sockets = this.ctx.getWebSockets()): void {
    const summary = JSON.stringify(this.#summariseWatches());
    // A socket that is closing is still listed, and sending on it throws.
    for (const socket of sockets) if (socket.readyState === WebSocket.OPEN) socket.send(summary);
  }

  #createContext(): BookingContext {
    return {
      ...createContext(this.env, { priority: "booking" }),
      connection: this.#connection,
      ledger: this.#ledger,
      watchStore: this.#watchStore,
      reschedule: () => this.#reschedule(),
    };
  }

  async #deleteRecords(): Promise<void> {
    const { kv } = this.ctx.storage;
    for (const [key] of Array.from(kv.list())) if (/^[a-z]+:/.test(key)) kv.delete(key);
    this.#notifySubscribers();
    await this.#reschedule();
  }

  /** An error loses its class over RPC, so expected errors are turned into results here. */
  async #runOperation<T extends Outcome>(operation: Operation<T>): Promise<T | Outcome> {
    try {
      const result = await operation(this.#createContext());
      return this.#connection.profile ? result : SIGN_IN_REQUIRED;
    } catch (error) {
      return error instanceof SignInRequired ? SIGN_IN_REQUIRED : errorToOutcome(error);
    } finally {
      // A missing profile means that the diner deleted their data during this call, so whatever the
      // call stored must be deleted too.
      await (this.#connection.profile ? this.#reschedule() : this.#deleteRecords());
    }
  }

  #runExclusively<T extends Outcome>(operation: Operation<T>): Promise<T | Outcome> {
    return this.#bookingQueue.run(() => this.#runOperation(operation));
  }

  #runRequestOperation<T extends Outcome>(
    operation: (context: RequestContext) => Promise<T>,
  ): Promise<T | Outcome> {
    return this.#requestQueue.run(() =>
      this.#runOperation((context) => operation({ ...context, keys: this.#nostrKeys })),
    );
  }

  /**
   * Keeps a single schedule, set for the earliest work that is due, or none if there is no work.
   */
  #reschedule(hasJustFired = false): Promise<void> {
    return this.#scheduleQueue.run(async () => {
      const times = [
        ...(await this.#watches.listDueTimes()),
        ...this.#ledger.listDueTimes(),
        ...listRequestDueTimes({
          config: getConfig(this.env),
          connection: this.#connection,
          ledger: this.#ledger,
        }),
      ];
      const dueSecond = Math.ceil(Math.max(Math.min(...times), this.#pausedUntil) / 1000);
      const existing = await this.#scheduler.list();
      if (!hasJustFired && existing.length === 1 && existing[0]?.time === dueSecond) return;
      if (times.length > 0) await this.#scheduler.set(new Date(dueSecond * 1000), "wake");
      for (const { id } of existing) await this.#scheduler.cancel(id);
    });
  }
}
