import type { Context } from "hono";
import type { Account, Accounts, LoginRequest, Session } from "../accounts/accounts.js";
import { type Clock, MINUTE } from "../config/clock.js";
import { ConfigurationError, messageOf, UnavailableError } from "../config/errors.js";
import { sha256 } from "../keys/secrets.js";
import type { Caller } from "./caller.js";
import type { HostAccounts } from "./host.js";
import { accountOf, checked, hostSession, hostSub, hostUser, isWebUrl } from "./host-answers.js";

/** The host's login may have run on a machine whose clock is a little ahead. */
const CLOCK_TOLERANCE = MINUTE;

/** Apps see the `sid`, and the host's session id may be the very secret in its cookie. */
export function sidOf({ sub, sessionId }: { sub: string; sessionId: string }): string {
  return sha256(`portico host session ${sub} ${sessionId}`);
}

/** A failure of the host says nothing about the user. Apps get 503 and keep their tokens. */
async function ask(name: keyof HostAccounts, question: () => unknown): Promise<unknown> {
  try {
    return await question();
  } catch (cause) {
    throw new UnavailableError(`accounts.${name} failed: ${messageOf(cause)}`, { cause });
  }
}

function hostRequestOf(c: Context): unknown {
  return (c.env as Caller).hostRequest;
}

/** The host's users as the protocol needs them. An answer that breaks the contract is an error, never a guess. */
export class EmbeddedAccounts implements Accounts {
  private readonly host: HostAccounts;

  constructor(
    host: HostAccounts | undefined,
    private readonly issuer: string,
    private readonly clock: Clock,
  ) {
    for (const name of ["signedIn", "find", "loginUrl", "signOut"] as const) {
      if (typeof host?.[name] !== "function") throw new ConfigurationError(`accounts.${name} must be a function`);
    }
    this.host = host as HostAccounts;
  }

  async signedIn(c: Context): Promise<Session | undefined> {
    const answer = await ask("signedIn", () => this.host.signedIn(hostRequestOf(c)));
    if (answer === undefined || answer === null) return undefined;
    const session = checked(hostSession, answer, "The answer of accounts.signedIn");
    const [authTime, now] = [session.authTime.getTime(), this.clock()];
    // A login in the future would pass every `max_age`.
    if (authTime > now + CLOCK_TOLERANCE) {
      throw new ConfigurationError("The answer of accounts.signedIn is wrong: authTime: lies in the future");
    }
    return { sub: session.sub, sid: sidOf(session), authTime: Math.min(authTime, now), amr: session.amr };
  }

  async find(sub: string): Promise<Account | undefined> {
    // An administrator can type any text where a user is asked for.
    if (!hostSub.safeParse(sub).success) return undefined;
    const answer = await ask("find", () => this.host.find(sub));
    if (answer === undefined || answer === null) return undefined;
    return accountOf(sub, checked(hostUser, answer, "The answer of accounts.find"));
  }

  loginUrl({ returnTo, fresh = false, secondFactor = false, ...hints }: LoginRequest): string {
    const url: unknown = this.host.loginUrl({ ...hints, returnTo: this.issuer + returnTo, fresh, secondFactor });
    if (typeof url === "string" && /^(\/|https?:)/i.test(url) && isWebUrl(url, this.issuer)) {
      return new URL(url, this.issuer).href;
    }
    throw new ConfigurationError("accounts.loginUrl must return an http(s) URL or a path that starts with /");
  }

  /** Only the session of this request can be ended: a `sid` does not lead back to the host's id. */
  async signOut(c: Context, { sid }: Pick<Session, "sid">): Promise<void> {
    if ((await this.signedIn(c))?.sid === sid) await ask("signOut", () => this.host.signOut(hostRequestOf(c)));
  }
}
