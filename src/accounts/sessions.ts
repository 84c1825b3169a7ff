import type { Context } from "hono";
import type { Actor } from "../activity/activity.js";
import type { Access } from "../clients/access.js";
import { SECOND } from "../config/clock.js";
import { printable } from "../config/logger.js";
import type { Http } from "../http/http.js";
import { randomToken, sha256 } from "../keys/secrets.js";
import type { Parts } from "../parts.js";
import { words } from "../store/schema.js";
import { passedSecondFactor, type Session } from "./accounts.js";
import type { KnownDevices } from "./known-devices.js";

const COOKIE = "session";

/** Whose credentials were checked, and the version that their password had then. */
export interface PasswordProof {
  sub: string;
  passwordVersion: number;
}

interface Login extends PasswordProof {
  amr: readonly string[];
}

export interface SessionDetails extends Session {
  address: string;
  userAgent: string;
  createdAt: number;
  expiresAt: number;
}

/** Browser sessions. The cookie holds a random token, and the database only its hash. */
export class Sessions {
  constructor(private readonly parts: Parts & { http: Http; access: Access; devices: KnownDevices }) {}

  /** A session from before the user had a second factor may be that of whoever they enrolled against: it must show it. */
  async signedIn(c: Context): Promise<Session | undefined> {
    const held = await this.heldBy(c);
    return held?.owesFactor ? undefined : held?.session;
  }

  /** This browser's session, even one that signs nobody in until it is stepped up. */
  async heldBy(c: Context): Promise<{ session: Session; owesFactor: boolean } | undefined> {
    const token = this.parts.http.cookies.get(c, COOKIE);
    const row = token ? await this.parts.store.sessions.findLive(sha256(token), this.parts.clock()) : undefined;
    if (!row) return undefined;
    const session = { sub: row.sub, sid: row.sid, authTime: row.authTime, amr: words(row.amr) };
    return { session, owesFactor: Boolean(row.userHasFactor) && !passedSecondFactor(session.amr) };
  }

  /** Signs this browser in, unless the user was deactivated or the password changed since the credentials were checked. */
  async start(c: Context, { sub, amr, passwordVersion }: Login): Promise<Session | undefined> {
    const { store, clock, settings, http, activity } = this.parts;
    // An outdated login must not touch the session that the browser has.
    if (!(await store.users.stillHasPassword(sub, passwordVersion))) return undefined;
    const token = randomToken();
    const authTime = clock();
    const login = {
      tokenHash: sha256(token),
      authTime,
      amr: amr.join(" "),
      address: http.addressOf(c),
      userAgent: printable(c.req.header("user-agent") ?? "").slice(0, 300),
      expiresAt: authTime + settings.sessionLifetimeSeconds * SECOND,
    };

    // Apps know the session by its sid, so one user keeps it. The token never survives a login.
    const earlier = (await this.heldBy(c))?.session;
    const renewed = earlier?.sub === sub && (await store.sessions.renew(earlier.sid, login));
    const sid = renewed ? earlier.sid : randomToken(16);
    if (!renewed) await store.sessions.insert({ ...login, sid, sub, createdAt: authTime });
    if (!(await store.users.stillHasPassword(sub, passwordVersion))) {
      await store.sessions.delete(sub, sid);
      return undefined;
    }
    if (earlier && !renewed) await store.sessions.delete(earlier.sub, earlier.sid);

    this.setCookies(c, token, { sub, passwordVersion });
    const actor = { id: sub, address: login.address };
    activity.note({ category: "sign-in", action: "login", actor, sub, summary: `Signed in (${amr.join(", ")})` });
    return { sub, sid, authTime, amr };
  }

  /** After a change of password, or a step up to a new `amr`: the session goes on, and any copy of its cookie does not. */
  async replaceToken(c: Context, { sub, sid, amr }: Session, passwordVersion: number): Promise<void> {
    const token = randomToken();
    const renewed = await this.parts.store.sessions.renew(sid, { tokenHash: sha256(token), amr: amr.join(" ") });
    if (renewed) this.setCookies(c, token, { sub, passwordVersion });
  }

  /** Newest first. */
  async ofUser(sub: string): Promise<SessionDetails[]> {
    const rows = await this.parts.store.sessions.liveOfUser(sub, this.parts.clock());
    return rows.map(({ tokenHash: _, amr, ...row }) => ({ ...row, amr: words(amr) }));
  }

  /** Leaves the session's grants to the caller. */
  async signOut(c: Context, { sub, sid }: Pick<Session, "sub" | "sid">): Promise<void> {
    const own = (await this.heldBy(c))?.session;
    await this.parts.store.sessions.delete(sub, sid);
    if (!own || own.sid === sid) this.parts.http.cookies.delete(c, COOKIE);
  }

  /** Signs out these sessions of a user, and ends the grants that were made in them. */
  async end(actor: Actor, sub: string, which: (session: Session) => boolean): Promise<void> {
    const { store, access, activity } = this.parts;
    for (const { sid, address } of (await this.ofUser(sub)).filter(which)) {
      await store.transaction(async (tx) => {
        await tx.sessions.delete(sub, sid);
        await access.endSession({ sub, sid }, "the user ended its session", tx);
        const summary = `Ended the session that began at ${address}`;
        await activity.record({ category: "account", action: "session.ended", actor, sub, summary }, tx);
      });
    }
  }

  private setCookies(c: Context, token: string, holder: PasswordProof): void {
    this.parts.http.cookies.set(c, COOKIE, token, this.parts.settings.sessionLifetimeSeconds);
    this.parts.devices.remember(c, holder);
  }
}
