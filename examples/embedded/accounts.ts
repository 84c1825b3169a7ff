// All that Portico needs to know about the platform.
import type { Request } from "express";
import type { HostAccounts } from "portico";
import { endSession, members, sessionOf } from "./platform.js";

export const accounts: HostAccounts<Request> = {
  signedIn(request) {
    const session = sessionOf(request);
    return session && { sub: String(session.memberId), sessionId: session.id, authTime: session.loggedInAt };
  },
  find(sub) {
    const member = members.find(({ id }) => String(id) === sub);
    if (!member) return undefined;
    const { login, fullName, email, staff, groups } = member;
    return { username: login, name: fullName, email, emailVerified: true, admin: staff, regions: groups };
  },
  // This login page always asks, so it has no use for `fresh`.
  loginUrl: ({ returnTo }) => `/login?${new URLSearchParams({ next: returnTo })}`,
  signOut: endSession,
};
