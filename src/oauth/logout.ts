import type { Context } from "hono";
import type { Session } from "../accounts/accounts.js";
import { isRegistered } from "../clients/addresses.js";
import { type Params, readForm, readQuery } from "../http/params.js";
import { redirect, withQuery } from "../http/redirect.js";
import { type Explanation, invalidRequest, logRefusal } from "./errors.js";
import { readHint, shortHint } from "./id-token-hint.js";
import type { BrowserParts } from "./parts.js";
import { paths } from "./paths.js";
import { uriDifference } from "./uri-difference.js";

const PURPOSE = "sign-out request";
const BECAUSE = "the user signed out";
const understood = ["id_token_hint", "client_id", "post_logout_redirect_uri", "state", "ui_locales"];

interface SignOutRequest {
  clientId?: string;
  returnUri?: string;
  state?: string;
  uiLocales?: string;
  /** The session that a valid hint names. */
  hinted?: Pick<Session, "sub" | "sid">;
}

/** OpenID Connect RP-Initiated Logout. */
export class LogoutEndpoint {
  constructor(private readonly parts: BrowserParts) {}

  async request(c: Context): Promise<Response> {
    const { accounts, settings, sealer, pages } = this.parts;
    const params = (c.req.method === "POST" ? await readForm(c) : readQuery(c)).refuseRepeats();
    const session = await this.sessionOf(c);
    if (!session && c.req.method === "POST") {
      // A POST from another site carries no Lax cookie. The GET that follows does.
      const query = Object.fromEntries(understood.map((name) => [name, params.get(name)]));
      query.id_token_hint = await shortHint(this.parts, query.id_token_hint);
      return redirect(c, withQuery(settings.issuer + paths.logout, query));
    }
    const request = await this.read(c, params);
    const { hinted } = request;
    // §2: any site can send a browser here, so only a hint from this very session spares the question.
    if (session && !(hinted?.sid === session.sid && hinted.sub === session.sub)) {
      const form = { action: paths.confirmLogout, hidden: { request: sealer.seal(PURPOSE, request) } };
      return pages.signOutQuestion(c, {
        form,
        account: await accounts.find(session.sub),
        uiLocales: request.uiLocales,
      });
    }
    // With no cookie too: a frame is not sent one, and a session may have expired while its grants live on.
    if (hinted) await this.end(c, hinted, request);
    return this.leave(c, request);
  }

  /** The answer to the question, and the sign-out button of Portico's own pages. */
  async confirm(c: Context): Promise<Response> {
    const { http, sealer } = this.parts;
    const request = sealer.open<SignOutRequest>(PURPOSE, (await http.csrf.readForm(c)).text("request")) ?? {};
    const session = await this.sessionOf(c);
    // The app's own tokens may date from an earlier session of this user.
    if (request.hinted && request.hinted.sub === session?.sub) await this.end(c, request.hinted, request);
    if (session) await this.end(c, session, request);
    return this.leave(c, request);
  }

  private sessionOf(c: Context): Promise<Session | undefined> {
    const { accounts } = this.parts;
    return accounts.heldSession?.(c) ?? accounts.signedIn(c);
  }

  private async read(c: Context, params: Params): Promise<SignOutRequest> {
    const [token, clientId, returnUri, state, uiLocales] = understood.map((name) => params.get(name));
    if (token === undefined) return { clientId, returnUri, state, uiLocales };
    const hint = await readHint(this.parts, token, clientId);
    if ("claims" in hint) {
      const { aud, sub, sid } = hint.claims;
      return { clientId: aud, returnUri, state, uiLocales, hinted: sid ? { sub, sid } : undefined };
    }
    // §4: a request that fails validation is not redirected.
    this.report(c, "Invalid id_token_hint", { cause: hint.fault, mend: "The app must send the ID token that it got." });
    return { uiLocales };
  }

  private async end(
    c: Context,
    { sub, sid }: Pick<Session, "sub" | "sid">,
    { clientId }: SignOutRequest,
  ): Promise<void> {
    const { access, accounts, store, clock, activity, http, clients } = this.parts;
    const isOwn = (await this.sessionOf(c))?.sid === sid;
    // Grants first: should a write fail, the session is still there to try again with.
    const hadGrants = await access.endSession({ sub, sid }, BECAUSE);
    await accounts.signOut(c, { sub, sid });
    // One may have been made in between.
    await store.grants.revoke({ sub, sid }, BECAUSE, clock(), "offline_access");
    // Whoever holds an old hint can send it again and again.
    if (!isOwn && !hadGrants) return;
    const asker = (await clients.find(clientId ?? ""))?.identifier;
    const actor = { id: sub, address: http.addressOf(c) };
    activity.note({ category: "sign-in", action: "logout", actor, sub, clientId: asker, summary: "Signed out" });
  }

  private async leave(c: Context, { clientId, returnUri, state, uiLocales }: SignOutRequest): Promise<Response> {
    if (returnUri !== undefined) {
      const client = await this.parts.clients.find(clientId ?? "");
      if (client?.active && isRegistered(returnUri, client.postLogoutRedirectUris, client)) {
        return redirect(c, withQuery(returnUri, { state }));
      }
      const explanation = client?.active
        ? {
            cause: uriDifference(returnUri, client.postLogoutRedirectUris),
            mend: "Add it to the client's post-logout redirect URIs.",
          }
        : { cause: "The request names no active client", mend: "The app must send id_token_hint or client_id." };
      this.report(
        c,
        "Invalid post_logout_redirect_uri: the user was signed out, and stays here",
        explanation,
        client?.identifier,
      );
    }
    return this.parts.pages.signedOut(c, { uiLocales });
  }

  private report(c: Context, summary: string, explanation: Explanation, clientId?: string): void {
    logRefusal(this.parts, c, invalidRequest(summary, explanation), { clientId });
  }
}
