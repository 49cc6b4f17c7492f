/** The diner's OAuth tokens, in a private file that every stdio client of a folder shares. */
import { mkdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import {
  discoverAuthorizationServerMetadata,
  OAuthError,
  refreshAuthorization,
} from "@modelcontextprotocol/client";
import * as z from "zod";
import { parseJson } from "../json.js";
import { readSavedFile, replacePrivateFile } from "../saved.js";

const savedTokens = z.object({
  client_id: z.string(),
  access_token: z.string(),
  refresh_token: z.string().optional(),
});

/** A lock this old was left by a client that was killed. */
const STALE_LOCK_MS = 30_000;
/** These say nothing against the tokens. */
const PASSING_ERRORS = ["server_error", "temporarily_unavailable", "too_many_requests"];

export class Tokens {
  #file;

  /** @param {string} stateDir */
  constructor(stateDir) {
    this.#file = join(stateDir, "stdio-tokens.json");
  }

  /** Read each time, because another client may have signed in or refreshed. */
  get accessToken() {
    return this.#read()?.access_token;
  }

  /** @param {z.infer<typeof savedTokens>} tokens */
  save(tokens) {
    replacePrivateFile(this.#file, JSON.stringify(savedTokens.parse(tokens)));
  }

  /** @param {string} refusedToken */
  forget(refusedToken) {
    if (this.accessToken === refusedToken) rmSync(this.#file, { force: true });
  }

  /**
   * Replaces a token that the server refused, or forgets it if the sign-in has ended.
   * @param {string} serverUrl
   * @param {string} refusedToken
   */
  async refresh(serverUrl, refusedToken) {
    const unlock = await this.#lock();
    try {
      const saved = this.#read();
      if (saved?.access_token !== refusedToken) return;
      const { client_id, refresh_token: refreshToken = "" } = saved;
      const metadata = await discoverAuthorizationServerMetadata(serverUrl);
      const options = { metadata, clientInformation: { client_id }, refreshToken };
      this.save({ client_id, ...(await refreshAuthorization(serverUrl, options)) });
    } catch (error) {
      if (!(error instanceof OAuthError) || PASSING_ERRORS.includes(error.code)) throw error;
      this.forget(refusedToken);
    } finally {
      unlock();
    }
  }

  #read() {
    return savedTokens.safeParse(parseJson(readSavedFile(this.#file) ?? "")).data;
  }

  /** Each refresh replaces the refresh token, so of two at once, one would save a dead token. */
  async #lock() {
    const folder = `${this.#file}.lock`;
    const unlock = () => rmSync(folder, { recursive: true, force: true });
    for (;;) {
      try {
        mkdirSync(folder);
        return unlock;
      } catch (error) {
        if (!(error instanceof Error && "code" in error && error.code === "EEXIST")) throw error;
      }
      const lockedAt = statSync(folder, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
      if (Math.abs(Date.now() - lockedAt) > STALE_LOCK_MS) unlock();
      await sleep(50);
    }
  }
}
