import type { Context } from "hono";
import type { LoginRequest } from "../../accounts/accounts.js";
import { readQuery } from "../../http/params.js";
import { localPath } from "../../http/redirect.js";

/** The reverse of `loginQuery`. Anyone can write this query, so it decides nothing but what is shown and where to go. */
export function readLoginRequest(c: Context): LoginRequest {
  const query = readQuery(c);
  return {
    returnTo: localPath(query.get("return_to")) ?? "/",
    fresh: query.get("fresh") === "1",
    loginHint: query.get("login_hint"),
    uiLocales: query.get("ui_locales"),
    clientId: query.get("client_id"),
  };
}
