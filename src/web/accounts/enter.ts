import type { Context } from "hono";
import type { LoginRequest } from "../../accounts/accounts.js";
import { loginQuery } from "../../accounts/built-in.js";
import type { PasswordProof } from "../../accounts/sessions.js";
import { beginHalfLogin, endHalfLogin } from "../factors/half-login.js";
import { factorPaths } from "../factors/parts.js";
import type { PageParts } from "./parts.js";

/** The one way in for whoever has just given or chosen a password, so that none of them gets round a second factor. */
export async function enter(
  c: Context,
  { core, view, accounts }: PageParts,
  { sub, passwordVersion }: PasswordProof,
  request: LoginRequest,
): Promise<Response> {
  if (await core.store.factors.hasAny(sub)) {
    beginHalfLogin(c, core, { sub, passwordVersion });
    return view.redirect(c, factorPaths.secondStep, loginQuery(request));
  }
  endHalfLogin(c, core);
  const session = await accounts.sessions.start(c, { sub, passwordVersion, amr: ["pwd"] });
  return session ? view.redirect(c, request.returnTo) : view.redirect(c, "/login", loginQuery(request));
}
