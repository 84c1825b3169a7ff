import type { Context } from "hono";

export interface Membership {
  id: number;
  name: string;
  ambassador: boolean;
}

/** A person as they are now. */
export interface Account {
  sub: string;
  username: string;
  active: boolean;
  admin: boolean;
  /** Only a verified address. */
  email?: string;
  name?: string;
  givenName?: string;
  familyName?: string;
  picture?: string;
  locale?: string;
  regions: readonly Membership[];
}

export interface Session {
  sub: string;
  /** Names the session to apps. It is no secret. */
  sid: string;
  /** When the user last proved who they are. */
  authTime: number;
  /** RFC 8176 methods. `mfa` is among them when a second factor or a verified passkey was used. */
  amr: readonly string[];
}

export function passedSecondFactor(amr: readonly string[]): boolean {
  return amr.includes("mfa");
}

export interface LoginRequest {
  /** Where to go afterwards: a path and query below the issuer, such as `/oauth/resume?request=…`. */
  returnTo: string;
  /** Ask for credentials even if someone is signed in. */
  fresh?: boolean;
  /** The signed-in user must show a second factor, or enrol one. */
  secondFactor?: boolean;
  loginHint?: string;
  uiLocales?: string;
  /** The app that the user is signing in to. */
  clientId?: string;
}

export type PasswordCheck =
  /** `stillValid` is asked once the grant is stored, in case the password was reset meanwhile. */
  | { outcome: "accepted"; sub: string; stillValid(): Promise<boolean> }
  /** The cause is for the activity log alone. */
  | { outcome: "refused"; cause: string; mend?: string; sub?: string }
  | { outcome: "throttled"; cause: string; retryAfterSeconds: number };

/** All that the protocol knows about people. The built-in accounts implement it, and so does a host's adapter. */
export interface Accounts {
  signedIn(c: Context): Promise<Session | undefined>;
  /** For sign-out, where a browser can hold a session that signs nobody in. Default: `signedIn`. */
  heldSession?(c: Context): Promise<Session | undefined>;
  /** Asked once a grant is stored, in case the session ended meanwhile. It waits for an end that is under way. */
  stillSignedIn?(session: Session): Promise<boolean>;
  find(sub: string): Promise<Account | undefined>;
  /** An absolute URL, or one from the root of the issuer's host. */
  loginUrl(request: LoginRequest): string;
  /** Ends this browser session, which need not be the request's own. The caller ends its grants. */
  signOut(c: Context, session: Pick<Session, "sub" | "sid">): Promise<void>;
  /** For the password grant. It refuses an account that has a second factor. */
  checkPassword?(attempt: { username: string; password: string; address: string }): Promise<PasswordCheck>;
}
