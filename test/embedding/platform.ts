import { randomUUID } from "node:crypto";
import type { HostAccounts, HostLogin, HostSession, HostUser } from "../../src/index.js";

const LOGIN_FORM = '<form method="post"><input name="username"><input name="password" type="password"></form>';

/** A host's own users, sessions and login page, whatever its framework. */
export class Platform {
  readonly users = new Map<string, HostUser>();
  readonly sessions = new Map<string, HostSession>();
  /** What Portico has asked of the login page. */
  readonly logins: HostLogin[] = [];
  /** Off: like many login pages, it sends whoever is signed in straight back. */
  honoursDemands = true;
  private lastId = 1000;

  /** Each framework's middleware has put `session` on its own kind of request. */
  readonly accounts: HostAccounts<{ session?: HostSession }> = {
    signedIn: (request) => request.session,
    find: async (sub) => this.users.get(sub),
    loginUrl: (login) => `/login?attempt=${this.logins.push(login) - 1}`,
    signOut: (request) => this.sessions.delete(request.session.sessionId),
  };

  addUser(values: Partial<HostUser> = {}) {
    const sub = String(++this.lastId);
    const username = `member${sub}`;
    this.users.set(sub, { username, ...values });
    return { sub, username, password: "unchecked" };
  }

  sessionOf(cookies: string | undefined) {
    return this.sessions.get(/(?:^|; )platform=([^;]+)/.exec(cookies ?? "")?.[1]);
  }

  /** The login page, with `form` for a POST. */
  login(url: string, session: HostSession | undefined, form?: Record<string, unknown>) {
    const { returnTo, fresh, secondFactor } = this.logins[Number(url.split("attempt=")[1])];
    const headers: Record<string, string> = { location: returnTo };
    if (form) {
      const [sub] = [...this.users].find(([, user]) => user?.username === form.username);
      const sessionId = randomUUID();
      // In whole seconds, as many databases keep it.
      const authTime = new Date(Math.floor(Date.now() / 1000) * 1000);
      this.sessions.set(sessionId, { sub, sessionId, authTime, amr: secondFactor ? ["pwd", "otp", "mfa"] : ["pwd"] });
      headers["set-cookie"] = `platform=${sessionId}; Path=/; HttpOnly; SameSite=Lax`;
    } else if (!session || (this.honoursDemands && (fresh || secondFactor))) {
      return { status: 200, headers: { "content-type": "text/html" }, body: LOGIN_FORM };
    }
    return { status: 303, headers, body: "" };
  }
}
