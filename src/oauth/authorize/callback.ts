import type { Context } from "hono";
import { isRegistered } from "../../clients/addresses.js";
import type { Client } from "../../clients/client.js";
import { definedOnly } from "../../config/input.js";
import type { Params } from "../../http/params.js";
import { redirect, withQuery } from "../../http/redirect.js";
import { activeClient } from "../active-client.js";
import { invalidRequest, type Trace } from "../errors.js";
import type { BrowserParts } from "../parts.js";
import { uriDifference } from "../uri-difference.js";

/** A checked way back to the app. Nothing is redirected without one. */
export interface Callback {
  client: Client;
  redirectUri: string;
  state?: string;
  formPost: boolean;
  uiLocales?: string;
}

function checkedRedirectUri(client: Client, params: Params): string {
  const { redirectUris } = client;
  const sent = params.get("redirect_uri");
  if (sent === undefined) {
    // RFC 6749 §3.1.2.3 lets a client with a single one leave it out. OpenID Connect Core §3.1.2.1 does not.
    const isOpenId = params.all("scope").some((scope) => scope.split(" ").includes("openid"));
    if (redirectUris.length === 1 && !isOpenId) return redirectUris[0] as string;
    throw invalidRequest("Invalid redirect_uri: it is missing", { mend: "The app must send redirect_uri." });
  }
  if (isRegistered(sent, redirectUris, client)) return sent;
  throw invalidRequest("Invalid redirect_uri: it is not registered for this client", {
    cause: uriDifference(sent, redirectUris),
    mend: "If the address is the app's own, add it to the client's redirect URIs. If not, correct the app's settings.",
  });
}

export async function callbackOf(parts: BrowserParts, params: Params, trace: Trace): Promise<Callback> {
  const client = await activeClient(parts, params.get("client_id"), trace);
  // A repeat of these is refused later, by way of this callback.
  const [state, mode, uiLocales] = ["state", "response_mode", "ui_locales"].map((name) => params.all(name)[0]);
  return { client, redirectUri: checkedRedirectUri(client, params), state, formPost: mode === "form_post", uiLocales };
}

/** RFC 6749 §4.1.2, with the `iss` of RFC 9207. */
export async function answer(
  { settings, pages }: BrowserParts,
  c: Context,
  { redirectUri, state, formPost, uiLocales }: Callback,
  values: Record<string, string>,
): Promise<Response> {
  const fields = { ...values, state, iss: settings.issuer };
  if (!formPost) return redirect(c, withQuery(redirectUri, fields));
  return pages.formPost(c, { action: redirectUri, fields: definedOnly(fields) as Record<string, string>, uiLocales });
}

/** What the consent page says the user will be sent to: a host, or an app's own scheme. */
export function returnHost({ redirectUri }: Callback): string {
  const { protocol, host } = new URL(redirectUri);
  return protocol === "https:" || protocol === "http:" ? host : protocol;
}
