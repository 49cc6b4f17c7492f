/**
 * Wraps the bundle so that its process runs the front Worker and nothing else: another process plays
 * the handler objects. A request with the header "Bare" skips the front, to show the runtime's share.
 */
// oxlint-disable-next-line import/default -- This file is copied beside the bundle's index.js.
import worker from "./index.js";

export * from "./index.js";

export default {
  async fetch(request, env, ctx) {
    const passOn = (sent) => fetch(new Request(env.OBJECTS_URL + new URL(sent.url).pathname, sent));
    env.REQUEST_HANDLER = { getByName: () => ({ fetch: passOn }) };
    // Locally the limiter is JavaScript in this process. On Cloudflare it is no part of the Worker.
    env.CALLER_LIMIT = { limit: async () => ({ success: true }) };
    return request.headers.has("Bare") ? passOn(request) : worker.fetch(request, env, ctx);
  },
};
