import type { Context, Hono } from "hono";
import { loginQuery } from "../../accounts/built-in.js";
import { tooManyAttempts } from "../../accounts/throttle.js";
import { SECOND } from "../../config/clock.js";
import { catalog } from "../../config/language.js";
import { spanInWords } from "../../mail/messages.js";
import { Link, Notice } from "../components/content.js";
import type { Html } from "../components/context.js";
import { Button, Form } from "../components/form.js";
import { routeWith } from "../view.js";
import { keepForAfterReset } from "./after-reset.js";
import { LoginNameField } from "./credential-fields.js";
import { readLoginRequest } from "./login-request.js";
import { visitorOf } from "./member.js";
import type { PageParts } from "./parts.js";
import { type Refusal, RefusalNotice } from "./refusal.js";

const PATH = "/password/forgot";

const texts = catalog({
  en: {
    title: "Forgot your password?",
    lead: "We will send you a link with which to choose a new one.",
    send: "Send the link",
    noMail: "This server sends no mail. Ask an administrator for a link with which to choose a new password.",
    sentTitle: "Check your mail",
    sent: (span: string) =>
      `If there is such an account, a link is on its way to its address. It is valid for ${span}.`,
    nothingCame: "If nothing arrives, look in your spam folder, or ask an administrator.",
    back: "Back to sign-in",
  },
  de: {
    title: "Passwort vergessen?",
    lead: "Wir schicken dir einen Link, mit dem du ein neues wählst.",
    send: "Link senden",
    noMail: "Dieser Server versendet keine E-Mails. Bitte die Administration um einen Link für ein neues Passwort.",
    sentTitle: "Sieh in dein Postfach",
    sent: (span) => `Falls es dieses Konto gibt, ist ein Link an seine Adresse unterwegs. Er ist ${span} gültig.`,
    nothingCame: "Kommt nichts an, sieh im Spam-Ordner nach oder wende dich an die Administration.",
    back: "Zurück zur Anmeldung",
  },
});

export function forgotPasswordRoutes(app: Hono, { core, view, accounts }: PageParts): void {
  /** The sign-in that led here, so that someone who remembers the password after all can go on with it. */
  const pendingLogin = (c: Context): Record<string, string | undefined> => loginQuery(readLoginRequest(c));

  function backToLogin(c: Context): Html {
    return (
      <p class="centered">
        <Link to="/login" query={pendingLogin(c)}>
          {view.texts(c, texts).back}
        </Link>
      </p>
    );
  }

  function requestPage(c: Context, username?: string, refusal?: Refusal): Response {
    const t = view.texts(c, texts);
    if (!accounts.mailer.available) return view.render(c, { title: t.title, lead: t.noMail, body: backToLogin(c) });
    const body = (
      <>
        {refusal && <RefusalNotice {...refusal} />}
        <Form action={routeWith(PATH, pendingLogin(c))} state={{ values: { username } }}>
          <LoginNameField autocomplete="username" autofocus />
          <Button>{t.send}</Button>
        </Form>
        {backToLogin(c)}
      </>
    );
    return view.render(c, { title: t.title, lead: t.lead, body }, refusal ? 429 : 200);
  }

  app.get(PATH, (c) => requestPage(c, readLoginRequest(c).loginHint));

  app.post(PATH, async (c) => {
    const username = (await core.http.csrf.readForm(c)).text("username");
    if (!accounts.mailer.available) return requestPage(c);
    const throttled = await accounts.links.requestReset(username, visitorOf(c, core));
    if (!throttled) {
      keepForAfterReset(c, core, readLoginRequest(c));
      return view.redirect(c, `${PATH}/sent`, pendingLogin(c));
    }
    const { retryAfterSeconds, reference } = throttled;
    c.header("Retry-After", String(retryAfterSeconds));
    return requestPage(c, username, { message: tooManyAttempts(retryAfterSeconds), reference });
  });

  app.get(`${PATH}/sent`, (c) => {
    const t = view.texts(c, texts);
    const body = (
      <>
        <Notice tone="success">
          {t.sent(spanInWords(core.settings.resetLifetimeSeconds * SECOND, view.language(c)))}
        </Notice>
        <p class="muted">{t.nothingCame}</p>
        {backToLogin(c)}
      </>
    );
    return view.render(c, { title: t.sentTitle, body });
  });
}
