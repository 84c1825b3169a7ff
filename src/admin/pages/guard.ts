import type { Context, MiddlewareHandler } from "hono";
import { passedSecondFactor } from "../../accounts/accounts.js";
import type { Text } from "../../config/language.js";
import type { Core } from "../../core.js";
import { localPath, redirect, withQuery } from "../../http/redirect.js";
import { problemPage } from "../../web/problem-page.js";
import type { View } from "../../web/view.js";
import { type Administrator, routeOf } from "./visit.js";

export interface Guarded {
  Variables: { administrator: Administrator };
}

interface Refusal {
  message: Text;
  cause: string;
  mend: string;
}

/** Marks the return from a step-up, so that a host which offers no second factor causes no redirect loop. */
const STEPPED_UP = "stepped_up";

const signedOut: Refusal = {
  message: {
    en: "You are not signed in, so nothing was changed. Sign in and try again.",
    de: "Du bist nicht angemeldet, daher wurde nichts geändert. Melde dich an und versuche es erneut.",
  },
  cause: "A form was sent with no live session",
  mend: "Sign in and send the form again.",
};

const withoutSecondFactor: Refusal = {
  message: { en: "Administrators need a second factor here.", de: "Admins brauchen hier einen zweiten Faktor." },
  cause: "Administrators need a second factor, and this session has none",
  mend: "Sign in with a second factor, or turn the rule off with the command line.",
};

function notAdministrator(username: string): Refusal {
  return {
    message: { en: "This page is for administrators only.", de: "Diese Seite ist nur für Admins." },
    cause: `${username} is not an administrator`,
    mend: "If they should be one, an administrator can make them one.",
  };
}

/** Lets only administrators through. It goes by the browser's session alone: no token opens these pages. */
export function administratorsOnly(core: Core, view: View): MiddlewareHandler<Guarded> {
  function refuse(c: Context, { message, ...why }: Refusal, sub?: string, retry?: string): Response {
    const entry = { action: "forbidden", summary: "An admin page was refused", address: core.http.addressOf(c) };
    const reference = core.activity.refusal({ ...entry, ...why, sub });
    return problemPage(view, c, { status: 403, message, reference, retry });
  }

  return async (c, next) => {
    const session = await core.accounts.signedIn(c);
    const account = session && (await core.accounts.find(session.sub));
    const reading = c.req.method === "GET" || c.req.method === "HEAD";
    const here = (): string => localPath(routeOf(c, core) + new URL(c.req.url).search) ?? "/admin";

    if (!session || !account) {
      return reading
        ? redirect(c, core.accounts.loginUrl({ returnTo: here() }))
        : refuse(c, signedOut, undefined, "/admin");
    }
    if (!account.active || !account.admin) return refuse(c, notAdministrator(account.username), account.sub);
    if ((await core.policy.get()).requireAdminSecondFactor && !passedSecondFactor(session.amr)) {
      if (!reading || c.req.query(STEPPED_UP)) return refuse(c, withoutSecondFactor, account.sub, "/admin");
      const returnTo = withQuery(here(), { [STEPPED_UP]: "1" });
      return redirect(c, core.accounts.loginUrl({ returnTo, secondFactor: true }));
    }
    c.set("administrator", { account, session });
    return next();
  };
}
