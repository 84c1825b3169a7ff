import type { Context } from "hono";
import type { Access } from "../clients/access.js";
import type { Reviews } from "../clients/reviews.js";
import type { Http } from "../http/http.js";
import { withQuery } from "../http/redirect.js";
import type { Sealer } from "../keys/sealer.js";
import { HashQueue } from "../keys/slow-hash.js";
import { Mailer } from "../mail/mailer.js";
import type { Outbox } from "../outbox/outbox.js";
import type { Parts } from "../parts.js";
import type { Account, Accounts, LoginRequest, Membership, PasswordCheck, Session } from "./accounts.js";
import { KnownDevices } from "./known-devices.js";
import { PasswordLinks } from "./password-links.js";
import { PasswordLogin } from "./password-login.js";
import { Regions } from "./regions.js";
import { SelfService } from "./self-service.js";
import { Sessions } from "./sessions.js";
import { Setup } from "./setup.js";
import { isSub } from "./subs.js";
import { Throttle } from "./throttle.js";
import { fullName, verifiedAddress } from "./user-fields.js";
import { UserRecords } from "./user-records.js";
import { Users } from "./users.js";

interface BuiltInParts extends Parts {
  sealer: Sealer;
  http: Http;
  outbox: Outbox;
  access: Access;
  reviews: Reviews;
  /** To share one queue with whatever else hashes slowly. */
  hashQueue?: HashQueue;
}

/** The query of the login page. */
export function loginQuery(request: LoginRequest): Record<string, string | undefined> {
  return {
    return_to: request.returnTo === "/" ? undefined : request.returnTo,
    fresh: request.fresh ? "1" : undefined,
    login_hint: request.loginHint,
    ui_locales: request.uiLocales,
    client_id: request.clientId,
  };
}

/** Portico's own users, for when no host brings any. */
export class BuiltInAccounts implements Accounts {
  readonly users: Users;
  readonly regions: Regions;
  readonly sessions: Sessions;
  readonly links: PasswordLinks;
  readonly setup: Setup;
  readonly login: PasswordLogin;
  readonly selfService: SelfService;
  readonly devices: KnownDevices;
  readonly mailer: Mailer;

  constructor(private readonly parts: BuiltInParts) {
    const throttle = new Throttle(parts);
    this.devices = new KnownDevices(parts.http.cookies, parts.sealer);
    this.mailer = new Mailer(parts);
    const shared = {
      ...parts,
      throttle,
      hashQueue: parts.hashQueue ?? new HashQueue(),
      records: new UserRecords({ ...parts, throttle }),
      devices: this.devices,
      mailer: this.mailer,
    };
    this.users = new Users(shared);
    this.regions = new Regions(shared);
    this.sessions = new Sessions(shared);
    this.links = new PasswordLinks(shared);
    this.setup = new Setup(shared);
    this.login = new PasswordLogin(shared);
    this.selfService = new SelfService({ ...shared, login: this.login, sessions: this.sessions });
  }

  signedIn(c: Context): Promise<Session | undefined> {
    return this.sessions.signedIn(c);
  }

  async heldSession(c: Context): Promise<Session | undefined> {
    return (await this.sessions.heldBy(c))?.session;
  }

  stillSignedIn({ sid }: Session): Promise<boolean> {
    return this.parts.store.sessions.stillExists(sid);
  }

  async find(sub: string): Promise<Account | undefined> {
    const rows = isSub(sub) ? await this.parts.store.users.profile(sub) : [];
    const [user] = rows;
    if (!user) return undefined;
    const regions: Membership[] = [];
    for (const { regionId: id, regionName: name, ambassador } of rows) {
      if (id !== null && name !== null) regions.push({ id, name, ambassador: ambassador === 1 });
    }
    return {
      sub,
      username: user.username,
      active: user.active === 1,
      admin: user.admin === 1,
      email: verifiedAddress(user),
      name: fullName(user),
      givenName: user.givenName ?? undefined,
      familyName: user.familyName ?? undefined,
      picture: user.picture ?? undefined,
      locale: user.locale ?? undefined,
      regions: regions.sort((one, other) => one.id - other.id),
    };
  }

  loginUrl(request: LoginRequest): string {
    const path = request.secondFactor ? "/login/second-factor" : "/login";
    return withQuery(this.parts.settings.issuer + path, loginQuery(request));
  }

  signOut(c: Context, session: Pick<Session, "sub" | "sid">): Promise<void> {
    return this.sessions.signOut(c, session);
  }

  async checkPassword(attempt: { username: string; password: string; address: string }): Promise<PasswordCheck> {
    const { store } = this.parts;
    const result = await this.login.attempt({ ...attempt, withoutSecondStep: true });
    if (result.outcome !== "accepted") return result;
    const { sub, passwordVersion } = result.user;
    return { outcome: "accepted", sub, stillValid: () => store.users.stillHasPassword(sub, passwordVersion) };
  }
}
