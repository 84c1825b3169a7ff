import type { Context, Hono } from "hono";
import { linkPaths } from "../../accounts/link-tokens.js";
import type { PasswordPurpose } from "../../accounts/password-links.js";
import { catalog } from "../../config/language.js";
import { readQuery } from "../../http/params.js";
import { Facts } from "../components/content.js";
import { Button, Form, type FormState, rejected } from "../components/form.js";
import { takeAfterReset } from "./after-reset.js";
import { NewPasswordField, PasswordOwner } from "./credential-fields.js";
import { linkPage } from "./dead-link.js";
import { enter } from "./enter.js";
import { visitorOf } from "./member.js";
import type { PageParts } from "./parts.js";

const texts = catalog({
  en: {
    username: "Your user name",
    save: "Save and sign in",
    invitation: {
      title: "Welcome",
      lead: "Choose a password, and your account is ready.",
      password: "Password",
    },
    reset: {
      title: "Choose a new password",
      lead: "This signs you out of all other browsers, and of your apps.",
      password: "New password",
    },
  },
  de: {
    username: "Dein Benutzername",
    save: "Speichern und anmelden",
    invitation: {
      title: "Willkommen",
      lead: "Wähle ein Passwort, dann ist dein Konto bereit.",
      password: "Passwort",
    },
    reset: {
      title: "Neues Passwort wählen",
      lead: "Damit wirst du in allen anderen Browsern und bei deinen Apps abgemeldet.",
      password: "Neues Passwort",
    },
  },
});

/** The page that an invitation or a reset link opens. */
export function choosePasswordRoutes(app: Hono, parts: PageParts, purpose: PasswordPurpose): void {
  const { core, view, accounts } = parts;
  const path = linkPaths[purpose];

  async function choicePage(c: Context, token: string, state?: FormState): Promise<Response> {
    const { username } = await accounts.links.holder(purpose, token);
    const t = view.texts(c, texts);
    const { title, lead, password } = t[purpose];
    const body = (
      <Form action={path} hidden={{ token }} state={state}>
        <Facts facts={[[t.username, <strong>{username}</strong>]]} />
        <PasswordOwner username={username} />
        <NewPasswordField label={password} />
        <Button>{t.save}</Button>
      </Form>
    );
    return view.render(c, { title, lead, body }, state ? 400 : 200);
  }

  async function show(c: Context): Promise<Response> {
    return choicePage(c, readQuery(c).text("token"));
  }

  async function submit(c: Context): Promise<Response> {
    const form = await core.http.csrf.readForm(c);
    const token = form.text("token");
    const input = { password: form.text("password") };
    return accounts.links.choosePassword(purpose, token, input, visitorOf(c, core)).then(
      (proof) => enter(c, parts, proof, takeAfterReset(c, core) ?? { returnTo: "/account?done=passwordChosen" }),
      (error: unknown) => choicePage(c, token, rejected(error)),
    );
  }

  app.get(path, linkPage(parts, show));
  app.post(path, linkPage(parts, submit));
}
