import type { Context } from "hono";
import type { Text } from "../../config/language.js";
import { Params, readForm, readQuery } from "../../http/params.js";
import { redirect, withQuery } from "../../http/redirect.js";
import { asOAuthError, invalidRequest, logRefusal, OAuthError, publicDescription, type Trace } from "../errors.js";
import { readHint, shortHint } from "../id-token-hint.js";
import type { BrowserParts } from "../parts.js";
import { paths } from "../paths.js";
import { Authorization } from "./authorization.js";
import { answer, type Callback, callbackOf } from "./callback.js";
import { openPending, type Pending, resumePath, sealPending, whyStale } from "./pending.js";
import { type AuthorizationRequest, parseRequest, understoodQuery } from "./request.js";

const misconfigured: Text = {
  en: "The app that sent you here is not set up correctly, so you cannot sign in to it. Please tell its administrator.",
  de: "Die App, die dich hierher geschickt hat, ist nicht richtig eingerichtet. Deshalb kannst du dich dort nicht anmelden. Bitte sag ihrer Administration Bescheid.",
};

const stale: Text = {
  en: "This sign-in was left for too long, or began in another browser.",
  de: "Diese Anmeldung liegt zu lange zurück oder wurde in einem anderen Browser begonnen.",
};

/** The three ways into an authorization: the app's request, the return from the login, and the consent form. */
export class AuthorizationEndpoint {
  constructor(private readonly parts: BrowserParts) {}

  async authorize(c: Context): Promise<Response> {
    const { parts } = this;
    const params = c.req.method === "POST" ? await readForm(c) : readQuery(c);
    return this.checked(c, params, async (request, trace) => {
      const session = await parts.accounts.signedIn(c);
      const hint = params.get("id_token_hint");
      if (!session && c.req.method === "POST") {
        // A POST from another site carries no Lax cookie. The GET that follows does.
        const again = `${parts.settings.issuer}${paths.authorize}?${understoodQuery(params)}`;
        return redirect(c, withQuery(again, { id_token_hint: await shortHint(parts, hint) }));
      }
      const progress = {
        startedAt: parts.clock(),
        logins: 0,
        hintedSub: hint && (await this.hintedSub(hint, request)),
      };
      return new Authorization(parts, { c, params, request, progress, trace }).proceed(session);
    });
  }

  resume(c: Context): Promise<Response> {
    return this.goOn(c, openPending(this.parts, readQuery(c).text("request")));
  }

  async consent(c: Context): Promise<Response> {
    const form = await this.parts.http.csrf.readForm(c);
    return this.goOn(c, openPending(this.parts, form.text("request")), form);
  }

  private goOn(c: Context, pending: Pending, form?: Params): Promise<Response> {
    const params = new Params(pending.query);
    return this.checked(c, params, async (request, trace) => {
      trace.sub = pending.shown?.sub;
      const explanation = whyStale(this.parts, c, pending);
      if (explanation) {
        const reference = logRefusal(
          this.parts,
          c,
          invalidRequest("The sign-in is no longer pending", explanation),
          trace,
        );
        const anew = { startedAt: this.parts.clock(), logins: 0, hintedSub: pending.hintedSub };
        const retry = resumePath(sealPending(this.parts, c, params, anew));
        return this.parts.pages.problem(c, {
          status: 400,
          message: stale,
          reference,
          retry,
          uiLocales: request.uiLocales,
        });
      }
      if (form && form.get("decision") !== "approve") {
        throw new OAuthError("access_denied", "The user denied the request", {
          mend: "None: it is the user's choice.",
        });
      }
      const authorization = new Authorization(this.parts, { c, params, request, progress: pending, trace });
      return authorization.proceed(
        await this.parts.accounts.signedIn(c),
        form && { remember: form.text("remember") !== "" },
      );
    });
  }

  /**
   * Checks the request against the client as it is now, at every step. RFC 6749 §4.1.2.1: an error goes back to the
   * app, unless the client or the redirect URI is what is wrong.
   */
  private async checked(
    c: Context,
    params: Params,
    work: (request: AuthorizationRequest, trace: Trace) => Promise<Response>,
  ): Promise<Response> {
    const trace: Trace = {};
    let callback: Callback | undefined;
    try {
      callback = await callbackOf(this.parts, params, trace);
      return await work(parseRequest(callback, params), trace);
    } catch (thrown) {
      const error = asOAuthError(thrown);
      const reference = logRefusal(this.parts, c, error, trace);
      if (callback) {
        return answer(this.parts, c, callback, {
          error: error.code,
          error_description: publicDescription(error, reference),
        });
      }
      const [detail, uiLocales] = [`${error.code}: ${error.message}`, params.all("ui_locales")[0]];
      return this.parts.pages.problem(c, { status: 400, message: misconfigured, detail, reference, uiLocales });
    }
  }

  private async hintedSub(token: string, { client }: AuthorizationRequest): Promise<string> {
    const hint = await readHint(this.parts, token, client.identifier);
    if ("claims" in hint) return hint.claims.sub;
    const mend = "The app must send an ID token that it got from this server, or no hint.";
    throw invalidRequest("Invalid id_token_hint", { cause: hint.fault, mend });
  }
}
