import type { Context } from "hono";
import type { Account, LoginRequest, Session } from "../../accounts/accounts.js";
import { listed } from "../../activity/wording.js";
import { denial } from "../../clients/admission.js";
import { SECOND } from "../../config/clock.js";
import type { Params } from "../../http/params.js";
import { redirect } from "../../http/redirect.js";
import { describedScopes } from "../approval.js";
import { denied, OAuthError, type Trace } from "../errors.js";
import { newGrant, noteSignIn, storeInSession } from "../grant-life.js";
import { CODE, type SealedCode } from "../grants/authorization-code.js";
import type { BrowserParts } from "../parts.js";
import { paths } from "../paths.js";
import { answer, returnHost } from "./callback.js";
import { type Progress, resumePath, sealPending } from "./pending.js";
import type { AuthorizationRequest } from "./request.js";

/** A host's login page that sends the user straight back would otherwise loop for ever. */
const MOST_LOGINS = 4;

export interface Step {
  c: Context;
  params: Params;
  request: AuthorizationRequest;
  progress: Progress;
  trace: Trace;
}

/** Takes a valid request as far as it can go now: to the login, to the consent page, or back with a code. */
export class Authorization {
  constructor(
    private readonly parts: BrowserParts,
    private readonly step: Step,
  ) {}

  /** `approval` is given only by the consent form. */
  async proceed(session: Session | undefined, approval?: { remember: boolean }): Promise<Response> {
    const { request, trace } = this.step;
    if (!session)
      return this.toLogin({}, "Nobody is signed in in this browser, or it withheld the cookie from a frame");
    trace.sub = session.sub;
    const outdated = this.whyLoginAgain(session);
    if (outdated) return this.toLogin({ fresh: true }, outdated);

    const found = await this.parts.accounts.find(session.sub);
    const refusal = denial(request.client, { account: found, amr: session.amr }, await this.parts.policy.get());
    if (refusal?.reason === "second-factor") return this.toLogin({ secondFactor: true }, refusal.cause);
    if (refusal) throw denied("access_denied", refusal);

    if (approval && this.wasShown(session)) {
      if (approval.remember) await this.remember(session);
    } else if (await this.needsConsent(session)) {
      return this.toConsent(found as Account);
    }
    return this.issueCode(session);
  }

  private whyLoginAgain({ sub, authTime }: Session): string | undefined {
    const { prompts, maxAge } = this.step.request;
    const { startedAt, logins, hintedSub } = this.step.progress;
    // A host may keep the time of a login in whole seconds.
    const loggedInSince = logins > 0 && authTime >= startedAt - (startedAt % SECOND);
    if ((hintedSub ?? sub) !== sub) {
      const cause = `id_token_hint names ${hintedSub}, and ${sub} is signed in`;
      if (!loggedInSince) return cause;
      throw new OAuthError("login_required", "Another user signed in than id_token_hint names", {
        cause,
        mend: "The app must ask again without the hint.",
      });
    }
    if (loggedInSince) return undefined;
    if (prompts.includes("login") || prompts.includes("select_account")) return "The app asked for a new login";
    return maxAge !== undefined && startedAt - authTime >= maxAge ? "The login is older than max_age" : undefined;
  }

  private toLogin(need: Pick<LoginRequest, "fresh" | "secondFactor">, cause: string): Response {
    const { c, request, progress } = this.step;
    const [code, description] = need.secondFactor
      ? ["interaction_required", "Second factor required"]
      : ["login_required", "The user must sign in"];
    if (request.prompts.includes("none")) {
      throw new OAuthError(code, description, { cause, mend: "The app must ask again without prompt=none." });
    }
    if (progress.logins >= MOST_LOGINS) {
      const mend = "The login page must do what it is asked before it sends the user back, and report when and how.";
      throw new OAuthError(code, description, {
        cause: `${cause}, after ${MOST_LOGINS} visits to the login page`,
        mend,
      });
    }
    return redirect(c, this.loginUrl(need));
  }

  private loginUrl(need: Pick<LoginRequest, "fresh" | "secondFactor">): string {
    const { c, params, request, progress } = this.step;
    const sealed = sealPending(this.parts, c, params, { ...progress, logins: progress.logins + 1, shown: undefined });
    const { loginHint, uiLocales, client } = request;
    return this.parts.accounts.loginUrl({
      ...need,
      returnTo: resumePath(sealed),
      loginHint,
      uiLocales,
      clientId: client.identifier,
    });
  }

  /** Another tab may have changed the user since, or an administrator the client's implied scopes. */
  private wasShown({ sub }: Session): boolean {
    const { shown } = this.step.progress;
    return shown?.sub === sub && this.step.request.scopes.every((scope) => shown.scopes.includes(scope));
  }

  private async needsConsent({ sub }: Session): Promise<boolean> {
    const { client, scopes, prompts } = this.step.request;
    if (prompts.includes("consent")) return true;
    if (client.skipConsent) return false;
    const remembered = await this.parts.store.consents.rememberedScopes(sub, client.identifier);
    return !remembered || !scopes.every((scope) => remembered.includes(scope));
  }

  private async toConsent(account: Account): Promise<Response> {
    const { c, params, request, progress } = this.step;
    const { client, scopes, uiLocales } = request;
    if (request.prompts.includes("none")) {
      throw new OAuthError("consent_required", "The user must approve the request", {
        cause: `The user has not ticked "remember" for these scopes: ${listed(scopes)}`,
        mend: "The app must ask again without prompt=none. For an app of your own, let the client skip consent.",
      });
    }
    const sealed = sealPending(this.parts, c, params, { ...progress, shown: { sub: account.sub, scopes } });
    return this.parts.pages.consent(c, {
      form: { action: paths.consent, hidden: { request: sealed } },
      clientName: client.name,
      account,
      scopes: await describedScopes(this.parts, scopes),
      returnHost: returnHost(request),
      switchAccount: this.loginUrl({ fresh: true }),
      uiLocales,
    });
  }

  private remember({ sub }: Session): Promise<void> {
    const { client, scopes } = this.step.request;
    return this.parts.store.transaction(async ({ consents }) => {
      const earlier = (await consents.rememberedScopes(sub, client.identifier)) ?? [];
      const scope = [...new Set([...earlier, ...scopes])].join(" ");
      await consents.save({ sub, clientId: client.identifier, scope, grantedAt: this.parts.clock() });
    });
  }

  private async issueCode(session: Session): Promise<Response> {
    const { settings, clock, sealer, http } = this.parts;
    const { c, request } = this.step;
    const { client, scopes, resources, redirectUri, challenge, nonce } = request;
    const now = clock();
    const expiresAt = now + settings.codeLifetimeSeconds * SECOND;
    const grant = newGrant({ client, login: session, scopes, resources }, now, expiresAt);
    if (!(await storeInSession(this.parts, grant, session))) return this.toLogin({}, "The session ended just now");
    noteSignIn(this.parts, grant, "authorization code", http.addressOf(c));
    const code: SealedCode = { grantId: grant.id, expiresAt, redirectUri, challenge, nonce };
    return answer(this.parts, c, request, { code: sealer.seal(CODE, code) });
  }
}
