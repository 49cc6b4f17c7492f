/** The diner's own Nostr key. It is made for their first request, and stored encrypted. */
import * as z from "zod";
import type { Config } from "../../config.ts";
import { loadNostrLibrary } from "../../load-nostr-library.ts";
import { generateKey, Mailbox } from "../../nostr/mailbox.ts";
import { Records } from "../../support/storage.ts";
import type { Vault } from "../../support/vault.ts";
import { mailboxRecord } from "./records.ts";

const MAX_OPENED_IDS = 1500;

export class NostrKeyStore {
  readonly #records: Records<z.infer<typeof mailboxRecord>>;
  readonly #config: Config;
  readonly #purpose: string;

  constructor(storage: DurableObjectStorage, dinerId: string, config: Config) {
    this.#records = new Records(storage, "mailbox", mailboxRecord);
    this.#config = config;
    this.#purpose = `nostr-key:${dinerId}`;
  }

  /** Undefined if there is no key, or if the server's encryption key no longer opens it. */
  async openMailbox(): Promise<Mailbox | undefined> {
    const sealed = this.#records.get("own")?.sealedKey;
    const opened =
      sealed && (await this.#config.signIn?.vault.open(this.#purpose, sealed, z.string()));
    if (!opened) return undefined;
    return new Mailbox(await loadNostrLibrary(), opened.value, this.#config.nostrRelays);
  }

  /** Answers to requests made under an earlier key can no longer be read. */
  async createMailbox(): Promise<Mailbox | undefined> {
    const sealedKey = await this.#config.signIn?.vault.seal(this.#purpose, await generateKey());
    if (sealedKey) this.#records.put({ id: "own", sealedKey, openedIds: [] });
    return this.openMailbox();
  }

  readOpenedIds(): Set<string> {
    return new Set(this.#records.get("own")?.openedIds);
  }

  saveOpenedIds(ids: Set<string>): void {
    if (ids.size !== this.#records.get("own")?.openedIds.length)
      this.#records.update("own", { openedIds: [...ids].slice(-MAX_OPENED_IDS) });
  }

  reseal(vault: Vault): Promise<boolean> {
    return vault.reseal(
      this.#purpose,
      () => this.#records.get("own")?.sealedKey,
      (sealedKey) => this.#records.update("own", { sealedKey }),
    );
  }
}
