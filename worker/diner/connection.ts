/** The diner's link to Resy: their token, kept encrypted, and renewed where Resy allows. */
import * as z from "zod";
import { type Config, mayDine } from "../config.ts";
import { ResyAccount } from "../resy/account.ts";
import { Declined, type Send } from "../resy/delivery.ts";
import { ResyError } from "../resy/errors.ts";
import {
  type Credentials,
  credentialsSchema,
  expiryOf,
  refreshCredentials,
} from "../resy/sign-in.ts";
import { Records } from "../support/storage.ts";

const DAY_MS = 86_400_000;
const RENEW_WITHIN_MS = 7 * DAY_MS;

/** The diner can fix this by signing in again. */
export class SignInRequired extends Error {}

const profileSchema = z.object({
  firstName: z.string().nullable(),
  /** The email address and phone number that DINERS is checked against. */
  identities: z.array(z.string()),
  /** Where the diner signed in, for links made when no request is at hand. */
  publicUrl: z.string(),
});
export type Profile = z.infer<typeof profileSchema>;

export const accountRecord = profileSchema.extend({
  id: z.literal("resy"),
  /** Absent once the token has lapsed. */
  sealedCredentials: z.string().optional(),
  lastRenewalAt: z.number().optional(),
});

export class Connection {
  readonly #records: Records<z.infer<typeof accountRecord>>;
  readonly #config: Config;
  readonly #send: Send;
  readonly #purpose: string;
  #renewal: Promise<Credentials | undefined> | undefined;

  constructor(storage: DurableObjectStorage, dinerId: string, config: Config, send: Send) {
    this.#records = new Records(storage, "account", accountRecord);
    this.#config = config;
    this.#send = send;
    this.#purpose = `credentials:${dinerId}`;
  }

  get profile(): Profile | undefined {
    const record = this.#records.get("resy");
    return record && profileSchema.parse(record);
  }

  get isAllowed(): boolean {
    return mayDine(this.#config, this.profile?.identities ?? []);
  }

  async connect(profile: Profile, credentials: Credentials): Promise<void> {
    const sealedCredentials = await this.#config.signIn?.vault.seal(this.#purpose, credentials);
    this.#records.put({ id: "resy", ...profile, sealedCredentials });
  }

  /** Asks Resy nothing. */
  async isConnected(): Promise<boolean> {
    const credentials = await this.#credentials();
    if (!credentials) return false;
    const isUsable =
      credentials.refreshToken !== undefined ||
      (expiryOf(credentials.token) ?? Infinity) > Date.now();
    if (!isUsable) this.#lapse();
    return isUsable;
  }

  /** Throws `SignInRequired` before any request if there is no token left to try. */
  async account(): Promise<ResyAccount> {
    const stored = await this.#credentials();
    if (!stored) throw new SignInRequired();
    const remaining = (expiryOf(stored.token) ?? Infinity) - Date.now();
    if (remaining <= 0) return this.#accountFor(await this.#renewOrLapse(stored));
    const triedLately = Date.now() - (this.#records.get("resy")?.lastRenewalAt ?? 0) < DAY_MS;
    if (remaining > RENEW_WITHIN_MS || triedLately) return this.#accountFor(stored);
    // The old token still works, so a failure to renew it is no reason to stop.
    return this.#accountFor((await this.#renew(stored).catch(() => undefined)) ?? stored);
  }

  /** Runs a read. If Resy rejects the token, renews it and runs the read again. */
  async read<T>(work: (account: ResyAccount) => Promise<T>): Promise<T> {
    const isRejection = (error: unknown): boolean =>
      error instanceof Declined && error.isAboutSignIn;
    const [account, used] = [await this.account(), await this.#credentials()];
    try {
      return await work(account);
    } catch (error) {
      if (!isRejection(error) || !used) throw error;
    }
    const renewed = this.#accountFor(await this.#renewOrLapse(used));
    return work(renewed).catch((error: unknown) => {
      throw isRejection(error) ? this.#lapse() : error;
    });
  }

  #accountFor({ token }: Credentials): ResyAccount {
    return new ResyAccount(this.#send, token);
  }

  async #credentials(): Promise<Credentials | undefined> {
    const sealed = this.#records.get("resy")?.sealedCredentials;
    if (!sealed || !this.isAllowed) return undefined;
    const opened = await this.#config.signIn?.vault.open(this.#purpose, sealed, credentialsSchema);
    if (opened?.isStale) await this.#store(opened.value);
    return opened?.value;
  }

  async #store(credentials: Credentials): Promise<void> {
    const sealedCredentials = await this.#config.signIn?.vault.seal(this.#purpose, credentials);
    this.#records.update("resy", { sealedCredentials });
  }

  /** Calls that are rejected together share one renewal, since Resy rotates the refresh token. */
  #renew(old: Credentials): Promise<Credentials | undefined> {
    const renew = async (): Promise<Credentials | undefined> => {
      const current = await this.#credentials();
      if (current?.token !== old.token) return current;
      if (!old.refreshToken) return undefined;
      this.#records.update("resy", { lastRenewalAt: Date.now() });
      const fresh = await refreshCredentials(this.#send, old.refreshToken);
      await this.#store(fresh);
      return fresh;
    };
    this.#renewal ??= renew().finally(() => {
      this.#renewal = undefined;
    });
    return this.#renewal;
  }

  async #renewOrLapse(old: Credentials): Promise<Credentials> {
    const fresh = await this.#renew(old).catch((error: unknown) => {
      // A 500 is how Resy refuses a datacenter, for good. Other failures pass, so the token is kept.
      const { kind, status } = error instanceof ResyError ? error.failure : {};
      if (kind === "refused" || kind === "blocked" || kind === "shape_changed" || status === 500)
        return undefined;
      throw error;
    });
    if (!fresh) throw this.#lapse();
    return fresh;
  }

  #lapse(): SignInRequired {
    this.#records.update("resy", { sealedCredentials: undefined });
    return new SignInRequired();
  }
}
