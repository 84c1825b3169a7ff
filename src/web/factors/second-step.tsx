import type { Context, Hono } from "hono";
import { type LoginRequest, passedSecondFactor, type Session } from "../../accounts/accounts.js";
import { loginQuery } from "../../accounts/built-in.js";
import type { PasswordProof } from "../../accounts/sessions.js";
import type { Params } from "../../http/params.js";
import { readLoginRequest } from "../accounts/login-request.js";
import { type Refusal, RefusalNotice } from "../accounts/refusal.js";
import { Link } from "../components/content.js";
import { Field } from "../components/fields.js";
import { Button, Form } from "../components/form.js";
import { routeWith } from "../view.js";
import { endHalfLogin, findHalfLogin } from "./half-login.js";
import { ceremonyOf, type FactorPageParts, factorPaths, refused, stepUp } from "./parts.js";
import { PasskeyForm } from "./passkey-form.js";
import { factorTexts } from "./texts.js";

/** Someone who has just given their password, or whose session rests on a password alone. */
type Candidate = PasswordProof | Session;

/** Asks for the second factor: to finish a login, or to step a session up. */
export function secondStepRoutes(app: Hono, parts: FactorPageParts): void {
  const { core, view, accounts, factors } = parts;

  async function questionPage(
    c: Context,
    sub: string,
    request: LoginRequest,
    refusal?: Refusal & { status: number },
  ): Promise<Response> {
    const t = view.texts(c, factorTexts);
    const [{ passkeys, oneTimeCodes }, account] = await Promise.all([factors.summary(sub), accounts.find(sub)]);
    const action = routeWith(factorPaths.secondStep, loginQuery(request));
    const options = passkeys.length > 0 && (await factors.passkeys.requestOptions(core.http.csrf.token(c), sub));
    const [label, hint] = oneTimeCodes ? [t.code, t.codeHint] : [t.recoveryCode, t.recoveryHint];
    const body = (
      <>
        {refusal && <RefusalNotice {...refusal} />}
        {options && <PasskeyForm action={action} ceremony="get" options={options} label={t.usePasskey} />}
        <Form action={action}>
          <Field
            name="code"
            label={label}
            hint={hint}
            look="mono"
            autocomplete="one-time-code"
            autofocus={!options}
            required
          />
          <Button variant={options ? "secondary" : "primary"}>{t.continue}</Button>
        </Form>
        <p class="muted small">{t.lockedOut}</p>
        <p class="centered">
          <Link to="/login" query={loginQuery({ ...request, fresh: true })}>
            {t.otherAccount}
          </Link>
        </p>
      </>
    );
    return view.render(c, { title: t.confirm, lead: t.signingInAs(account?.username ?? sub), body }, refusal?.status);
  }

  /** Gives the method for `amr`. */
  async function check(c: Context, sub: string, form: Params): Promise<string> {
    if (form.has("credential")) return (await factors.passkeys.verify(ceremonyOf(c, parts, form), sub)).method;
    await factors.codes.spend(sub, form.text("code"), core.http.addressOf(c));
    return "otp";
  }

  async function finish(c: Context, candidate: Candidate, method: string): Promise<boolean> {
    endHalfLogin(c, core);
    if (!("sid" in candidate))
      return (await accounts.sessions.start(c, { ...candidate, amr: ["pwd", method, "mfa"] })) !== undefined;
    await stepUp(c, parts, candidate, method);
    return true;
  }

  app.on(["GET", "POST"], factorPaths.secondStep, async (c) => {
    const request = readLoginRequest(c);
    const form = c.req.method === "POST" ? await core.http.csrf.readForm(c) : undefined;
    const toLogin = (): Response => view.redirect(c, "/login", loginQuery(request));
    const candidate: Candidate | undefined =
      (await findHalfLogin(c, core)) ?? (await accounts.sessions.heldBy(c))?.session;
    if (!candidate) return toLogin();
    const { sub } = candidate;
    // Another tab may have done it meanwhile.
    if ("sid" in candidate && passedSecondFactor(candidate.amr)) return view.redirect(c, request.returnTo);
    if (!(await core.store.factors.hasAny(sub))) {
      endHalfLogin(c, core);
      if (!("sid" in candidate)) return toLogin();
      return view.redirect(c, factorPaths.security, { return_to: request.returnTo, ui_locales: request.uiLocales });
    }
    if (!form) return questionPage(c, sub, request);
    return check(c, sub, form).then(
      async (method) => ((await finish(c, candidate, method)) ? view.redirect(c, request.returnTo) : toLogin()),
      (error: unknown) => questionPage(c, sub, request, refused(c, parts, error)),
    );
  });
}
