/** HTTP to the home server for the bridge: finds the server each time, and handles sign-in. */
import { EventEmitter, once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { startSignIn } from "./sign-in.js";
import { Tokens } from "./tokens.js";

/**
 * @typedef {object} HomeServer
 * @property {() => Promise<string | undefined>} find Its address, if it is running
 * @property {() => Promise<string>} ensure Starts it if need be
 */

/** Less than the minute after which clients give up on a call. */
const WAIT_FOR_SIGN_IN_MS = 45_000;

/** Its message is for the diner. */
export class NotSignedIn extends Error {}

export class Connection {
  /** @type {Promise<import("./sign-in.js").SignIn> | undefined} */
  #signIn;
  #events = new EventEmitter();
  #server;
  #tokens;

  /**
   * @param {HomeServer} server
   * @param {string} stateDir
   */
  constructor(server, stateDir) {
    this.#server = server;
    this.#tokens = new Tokens(stateDir);
  }

  /** @param {RequestInit} init */
  async fetch(init) {
    if (init.method === "GET") return this.#openEventStream(init);
    const response = await this.#send(await this.#server.ensure(), init);
    if (response.status !== 401) return response;
    await response.body?.cancel();
    await this.signIn();
    // If the client has cancelled the call in the meantime, its signal stops this.
    return this.#send(await this.#server.ensure(), init);
  }

  /** Calls that need sign-in at the same time share one page in the browser. */
  async signIn() {
    if (!this.#signIn) {
      const started = this.#server.ensure().then((url) => startSignIn(url, this.#tokens));
      const clear = () => (this.#signIn = undefined);
      started.then(({ finished }) => finished).then(clear, clear);
      this.#signIn = started;
    }
    const { url, finished } = await this.#signIn;
    const isSignedIn = await Promise.race([finished, sleep(WAIT_FOR_SIGN_IN_MS)]);
    if (isSignedIn) return;
    throw new NotSignedIn(
      isSignedIn === false
        ? "The diner did not sign in, so nothing was done. Asking again opens the sign-in page again."
        : `Nothing was done yet. Have the diner sign in on the page that opened in their browser, then ask again. The page is ${url}`,
    );
  }

  /**
   * The server has a 2025-era event stream only for a signed-in diner, and the transport never
   * asks twice. So this waits for one. It starts no server, so that a stopped one stays stopped.
   * @param {RequestInit} init
   */
  async #openEventStream(init) {
    for (;;) {
      const url = await this.#server.find();
      if (!url) throw new Error("Tableside is not running.");
      const response = await this.#send(url, init);
      if (response.status !== 405) return response;
      await response.body?.cancel();
      await once(this.#events, "signed-in call");
    }
  }

  /**
   * The server refuses a bad token before it does anything, so sending again is safe.
   * @param {string} url
   * @param {RequestInit} init
   */
  async #send(url, init) {
    for (let refusals = 0; ; refusals++) {
      const token = this.#tokens.accessToken;
      const headers = new Headers(init.headers);
      if (token) headers.set("Authorization", `Bearer ${token}`);
      const response = await fetch(`${url}/mcp`, { ...init, headers });
      if (token && response.ok && init.method === "POST") this.#events.emit("signed-in call");
      if (response.status !== 401 || !token) return response;
      await response.body?.cancel();
      if (refusals === 0) await this.#tokens.refresh(url, token);
      else this.#tokens.forget(token);
    }
  }
}
