/** Words a queued alert as it is sent, so that a late one says truly whether the watch goes on. */
import { getConfig } from "../../config.ts";
import type { WatchContext } from "../watches/context.ts";
import { describeWatch } from "../watches/present.ts";
import { getWatchId, isActive, type WatchGroup } from "../watches/records.ts";
import type { Alert } from "./message.ts";
import type { QueuedAlert } from "./outbox.ts";
import { buildTableAlert } from "./table-alert.ts";

type Content = Pick<Alert, "title" | "lines"> &
  Partial<Pick<Alert, "url" | "bookUrl" | "otherLinks" | "data">>;

function describeFuture(group: WatchGroup): string {
  if (!group.some(isActive)) return "The watch has ended. Ask in the chat to start another.";
  return group[0].keepsWatching
    ? "The watch goes on until you book, cancel it or the time passes."
    : "The watch goes on until its first find.";
}

function buildContent(
  { event, happenedAt }: QueuedAlert,
  group: WatchGroup,
  publicUrl: string | undefined,
): Content {
  const watched = `You asked for ${describeWatch(group)}.`;
  switch (event.type) {
    case "table.found": {
      const alert = buildTableAlert(event.finds, happenedAt);
      const bookUrl = publicUrl && event.linkId && `${publicUrl}/book/${event.linkId}`;
      return { ...alert, bookUrl };
    }
    case "watch.blind":
      return {
        title: `Your watch cannot check ${event.subject}`,
        lines: [watched, event.cause, "A table could be missed."],
      };
    case "watch.recovered":
      return {
        title: `Your watch can check ${event.subject} again`,
        lines: [watched],
      };
    default: {
      const wasFailing = group.some(({ failures }) => failures);
      const outcome = `Its last time has passed${wasFailing ? ", and its last checks had failed" : ""}.`;
      return { title: "Your watch has expired", lines: [watched, outcome] };
    }
  }
}

function buildLapseAlert(active: WatchGroup[], accountUrl: string): Omit<Alert, "id"> {
  const watches = active.length === 1 ? "Your watch goes" : `Your ${active.length} watches go`;
  return {
    title: "Your Resy sign-in has lapsed",
    lines: [`${watches} on, but Tableside cannot book a table until you sign in again.`],
    url: accountUrl,
    data: { watch_ids: active.map(([first]) => getWatchId(first)), is_watching: true },
  };
}

/** Undefined if the alert has been overtaken, as news of failing checks is by the watch's end. */
function buildBody(diner: WatchContext, queued: QueuedAlert): Omit<Alert, "id"> | undefined {
  const { watchId, event } = queued;
  const group = watchId === undefined ? undefined : diner.store.getWatch(watchId);
  const publicUrl =
    getConfig(diner.env).publicUrl ?? group?.[0].publicUrl ?? diner.connection.profile?.publicUrl;
  if (event.type === "sign_in.lapsed") {
    const active = diner.store.activeWatches;
    return active.length > 0 ? buildLapseAlert(active, `${publicUrl}/account`) : undefined;
  }
  if (event.type === "table_request.updated") {
    const { requestId: request_id, title, lines, status, table, offer } = event;
    return {
      title,
      lines,
      url: `${publicUrl}/account`,
      data: { request_id, status, table, offer },
    };
  }
  if (!group) return undefined;
  const isWatching = group.some(isActive);
  if (!isWatching && (event.type === "watch.blind" || event.type === "watch.recovered"))
    return undefined;
  const content = buildContent(queued, group, publicUrl);
  return {
    ...content,
    // A channel that cuts a long text keeps its last line.
    lines: [...content.lines.slice(0, -1), `${content.lines.at(-1)} ${describeFuture(group)}`],
    url: content.url ?? group[0].bookingUrl,
    data: { watch_id: watchId, ...content.data, is_watching: isWatching },
  };
}

export function buildWatchAlert(diner: WatchContext, queued: QueuedAlert): Alert | undefined {
  const body = buildBody(diner, queued);
  if (!body) return undefined;
  const title = `${getConfig(diner.env).sandbox ? "[Sandbox] " : ""}${body.title}`;
  return { ...body, id: queued.id, title, data: { type: queued.event.type, ...body.data } };
}
