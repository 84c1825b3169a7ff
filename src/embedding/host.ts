type Answer<Value> = Value | Promise<Value>;

/** A login at the host. */
export interface HostSession {
  /** The user's id, which apps get as `sub`. It never changes and is never given to anyone else. */
  sub: string;
  /** Tells this login from the user's others. It may be the session's secret: only a hash of it is kept or shown. */
  sessionId: string;
  /** When the user last proved who they are, not when they were last seen. */
  authTime: Date;
  /** RFC 8176 methods, such as `["pwd", "otp", "mfa"]`. Only `mfa` counts as a second factor. */
  amr?: readonly string[];
}

/** One of the host's groups that a user is in. */
export interface HostRegion {
  id: number;
  name: string;
  ambassador?: boolean;
}

/** A user as they are now. Other properties are ignored. */
export interface HostUser {
  username: string;
  /** Default: true. */
  active?: boolean;
  /** May use the admin pages and the admin API. Default: false. */
  admin?: boolean;
  /** Apps get it only if `emailVerified` is true. */
  email?: string | null;
  emailVerified?: boolean;
  /** Default: the given and the family name. */
  name?: string | null;
  givenName?: string | null;
  familyName?: string | null;
  picture?: string | null;
  locale?: string | null;
  regions?: readonly HostRegion[];
}

/** What Portico asks of the host's login page. */
export interface HostLogin {
  /** The absolute URL, below the issuer, to send the browser to afterwards. */
  returnTo: string;
  /** Ask for credentials even if someone is signed in, and renew `authTime`. */
  fresh: boolean;
  /** Ask for a second factor, and add `mfa` to `amr`. */
  secondFactor: boolean;
  /** A user name that the app suggests. Anyone can choose this text. */
  loginHint?: string;
  /** Language tags that the app asks for, separated by spaces. Anyone can choose this text. */
  uiLocales?: string;
  clientId?: string;
}

/**
 * The host's own users. `HostRequest` is what its framework calls a request: Node's or Express's `req`, Fastify's
 * `request`, Hono's context, or the `Request` given to `fetch`.
 */
export interface HostAccounts<HostRequest = unknown> {
  /** Who is signed in on this request, if anyone. */
  signedIn(request: HostRequest): Answer<HostSession | null | undefined>;
  /** Nothing means that the user is gone. If that cannot be told right now, throw. */
  find(sub: string): Answer<HostUser | null | undefined>;
  /** An absolute URL, or a path from the root of the issuer's host. */
  loginUrl(login: HostLogin): string;
  /** Ends the session of this request, when the user signs out from an app. */
  signOut(request: HostRequest): Answer<unknown>;
}
