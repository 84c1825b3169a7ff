import type { Context, Hono } from "hono";
import type { LoginRequest } from "../../accounts/accounts.js";
import { loginQuery } from "../../accounts/built-in.js";
import type { LoginFailure } from "../../accounts/password-login.js";
import { isTooLong, passwordTooLong } from "../../accounts/passwords.js";
import { tooManyAttempts } from "../../accounts/throttle.js";
import { catalog, type Text } from "../../config/language.js";
import { Link } from "../components/content.js";
import { Field } from "../components/fields.js";
import { Button, Form } from "../components/form.js";
import { factorPaths } from "../factors/parts.js";
import { passkeyOffer } from "../factors/passkey-login.js";
import { routeWith } from "../view.js";
import { LoginNameField } from "./credential-fields.js";
import { enter } from "./enter.js";
import { readLoginRequest } from "./login-request.js";
import type { PageParts } from "./parts.js";
import { type Refusal, RefusalNotice } from "./refusal.js";

const texts = catalog({
  en: {
    signIn: "Sign in",
    continueTo: (app: string) => `to continue to ${app}`,
    password: "Password",
    forgot: "Forgot your password?",
  },
  de: {
    signIn: "Anmelden",
    continueTo: (app) => `Weiter zu ${app}`,
    password: "Passwort",
    forgot: "Passwort vergessen?",
  },
});

const wrongCredentials: Text = {
  en: "The user name or password is wrong.",
  de: "Benutzername oder Passwort ist falsch.",
};

export function loginRoutes(app: Hono, parts: PageParts): void {
  const { core, view, accounts } = parts;

  async function loginPage(c: Context, request: LoginRequest, username = "", refusal?: Refusal, status = 200) {
    const t = view.texts(c, texts);
    const client = await core.clients.find(request.clientId ?? "");
    const passkey = await passkeyOffer(c, parts, request);
    const body = (
      <>
        {refusal && <RefusalNotice {...refusal} />}
        <Form action={routeWith("/login", loginQuery(request))} state={{ values: { username } }}>
          <LoginNameField autocomplete="username webauthn" autofocus={!username} />
          <Field
            name="password"
            type="password"
            label={t.password}
            autocomplete="current-password"
            autofocus={Boolean(username)}
            required
          />
          <Button>{t.signIn}</Button>
        </Form>
        {passkey.form}
        <p class="centered">
          <Link to="/password/forgot" query={loginQuery(request)}>
            {t.forgot}
          </Link>
        </p>
      </>
    );
    return view.render(c, { title: t.signIn, lead: client?.active && t.continueTo(client.name), body }, status);
  }

  async function record(c: Context, { clientId = "" }: LoginRequest, failure: LoginFailure): Promise<string> {
    const { cause, mend, sub } = failure;
    const [action, summary] =
      failure.outcome === "throttled"
        ? ["too_many_attempts", "A login was throttled"]
        : ["invalid_credentials", "A login failed"];
    const client = await core.clients.find(clientId);
    const address = core.http.addressOf(c);
    return core.activity.refusal({ action, summary, cause, mend, sub, address, clientId: client?.identifier });
  }

  app.get("/login", async (c) => {
    const request = readLoginRequest(c);
    const held = request.returnTo !== "/" && !request.fresh && (await accounts.sessions.heldBy(c));
    if (!held) return loginPage(c, request, request.loginHint);
    if (held.owesFactor) return view.redirect(c, factorPaths.secondStep, loginQuery(request));
    // Another tab may have signed in since this one was sent here.
    return view.redirect(c, request.returnTo);
  });

  app.post("/login", async (c) => {
    const request = readLoginRequest(c);
    const form = await core.http.csrf.readForm(c);
    const [username, password] = [form.text("username"), form.text("password")];
    const result = await accounts.login.attempt({
      username,
      password,
      address: core.http.addressOf(c),
      deviceOf: (user) => accounts.devices.idOf(c, user),
    });
    if (result.outcome === "accepted") return enter(c, parts, result.user, request);

    const reference = await record(c, request, result);
    if (result.outcome === "throttled") {
      c.header("Retry-After", String(result.retryAfterSeconds));
      return loginPage(c, request, username, { message: tooManyAttempts(result.retryAfterSeconds), reference }, 429);
    }
    const message = isTooLong(password) ? passwordTooLong : wrongCredentials;
    return loginPage(c, request, username, { message, reference }, 400);
  });
}
