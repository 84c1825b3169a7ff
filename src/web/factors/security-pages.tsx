import type { Context } from "hono";
import { passedSecondFactor } from "../../accounts/accounts.js";
import { loginQuery } from "../../accounts/built-in.js";
import { mayChangeFactors } from "../../accounts/factors/changes.js";
import { readQuery } from "../../http/params.js";
import { readLoginRequest } from "../accounts/login-request.js";
import { type Member, memberFrame, memberTexts } from "../accounts/member.js";
import { type Refusal, RefusalNotice } from "../accounts/refusal.js";
import { Copyable, Notice } from "../components/content.js";
import { Field } from "../components/fields.js";
import { Actions, Button, ButtonLink, Form, type FormState } from "../components/form.js";
import { routeWith } from "../view.js";
import { type FactorPageParts, factorPaths } from "./parts.js";
import { AppCard, PasskeysCard, RecoveryCard } from "./security-cards.js";
import { factorTexts } from "./texts.js";

/** The pages on which members manage their factors. With `return_to`, they lead someone to enrol and then go on. */
export class SecurityPages {
  /** Where to go once a factor is enrolled. */
  readonly onward: string | undefined;
  private readonly query: Record<string, string | undefined>;

  constructor(
    private readonly parts: FactorPageParts,
    private readonly c: Context,
    private readonly member: Member,
  ) {
    const { returnTo, uiLocales } = readLoginRequest(c);
    this.onward = returnTo === "/" ? undefined : returnTo;
    this.query = { return_to: this.onward, ui_locales: uiLocales };
  }

  async overview(trouble: { state?: FormState; refusal?: Refusal; status?: number } = {}): Promise<Response> {
    const { core, view, factors } = this.parts;
    const { c } = this;
    const { account, session } = this.member;
    const t = view.texts(c, factorTexts);
    const summary = await factors.summary(account.sub);
    const enrolled = summary.oneTimeCodes || summary.passkeys.length > 0;
    const changeable = mayChangeFactors(session, enrolled, core.clock());
    const card = { summary, route: changeable ? (name: string) => this.route(`/${name}`) : undefined };
    const options = factors.passkeys.available
      ? await factors.passkeys.creationOptions(core.http.csrf.token(c), account)
      : undefined;
    const body = (
      <>
        {readQuery(c).has("done") && <Notice tone="success">{t.done}</Notice>}
        {trouble.refusal && <RefusalNotice {...trouble.refusal} />}
        {trouble.state?.problems?.map(({ message }) => (
          <Notice tone="error">{view.texts(c, message)}</Notice>
        ))}
        {this.onward && !passedSecondFactor(session.amr) && <Notice tone="warning">{t.required}</Notice>}
        {!changeable && (
          <Notice>
            <p>{t.notRecent}</p>
            <Actions>
              <ButtonLink to={this.freshLogin()} variant="primary">
                {t.signInAgain}
              </ButtonLink>
            </Actions>
          </Notice>
        )}
        <PasskeysCard {...card} options={options} />
        <AppCard {...card} />
        {enrolled && <RecoveryCard {...card} />}
      </>
    );
    const back = { to: "/account", label: view.texts(c, memberTexts).account };
    return view.render(c, { title: t.title, lead: t.lead, back, frame: memberFrame(account), body }, trouble.status);
  }

  async appSetUp(earlierOffer?: string, state?: FormState): Promise<Response> {
    const { core, view, factors } = this.parts;
    const { account, session } = this.member;
    if (!mayChangeFactors(session, await core.store.factors.hasAny(account.sub), core.clock())) {
      return view.redirect(this.c, this.freshLogin());
    }
    const t = view.texts(this.c, factorTexts);
    const { seed, uri, sealed } = await factors.codes.offer(account, earlierOffer);
    const svg = (await import("uqr")).renderSVG(uri, { border: 4 });
    const body = (
      <>
        <img class="qr" src={`data:image/svg+xml;base64,${Buffer.from(svg).toString("base64")}`} alt={t.qrCode} />
        <p class="muted small">{t.orType}</p>
        <Copyable value={seed.replace(/.{4}(?!$)/g, "$& ")} label={t.key} />
        <Form action={this.route("/app")} hidden={{ offer: sealed }} state={state}>
          <Field name="code" label={t.code} look="code" inputmode="numeric" autocomplete="one-time-code" required />
          <Button>{t.continue}</Button>
        </Form>
      </>
    );
    return view.render(
      this.c,
      { title: t.setUpApp, lead: t.scan, back: { to: this.route(), label: t.title }, body },
      state ? 400 : 200,
    );
  }

  /** After a change: new recovery codes are shown once, on the way on. */
  finished(recoveryCodes?: readonly string[]): Response {
    const { view } = this.parts;
    const next = this.onward ?? routeWith(factorPaths.security, { ...this.query, done: 1 });
    if (!recoveryCodes) return view.redirect(this.c, next);
    const t = view.texts(this.c, factorTexts);
    const body = (
      <>
        <Notice tone="warning">{t.keep}</Notice>
        <Copyable value={recoveryCodes.join("\n")} label={t.recoveryCodes} block />
        <ButtonLink to={next} variant="primary">
          {t.continue}
        </ButtonLink>
      </>
    );
    return view.render(this.c, { title: t.recoveryCodes, lead: t.recoveryLead, body });
  }

  route(below = ""): string {
    return routeWith(factorPaths.security + below, this.query);
  }

  private freshLogin(): string {
    const { username } = this.member.account;
    return routeWith(
      "/login",
      loginQuery({ returnTo: this.route(), fresh: true, loginHint: username, uiLocales: this.query.ui_locales }),
    );
  }
}
