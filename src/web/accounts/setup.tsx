import type { Context, Hono } from "hono";
import { linkPaths } from "../../accounts/link-tokens.js";
import { catalog } from "../../config/language.js";
import { readQuery } from "../../http/params.js";
import { Field } from "../components/fields.js";
import { Button, Form, type FormState, rejected } from "../components/form.js";
import { emailInput, NewPasswordField, verbatim } from "./credential-fields.js";
import { linkPage } from "./dead-link.js";
import { enter } from "./enter.js";
import type { PageParts } from "./parts.js";

const texts = catalog({
  en: {
    title: (site: string) => `Set up ${site}`,
    lead: "Create the first administrator. With this account you register apps and invite people.",
    username: "User name",
    email: "Email",
    emailHint: "Apps can ask for it, and a forgotten password is reset through it.",
    password: "Password",
    create: "Create the administrator",
  },
  de: {
    title: (site) => `${site} einrichten`,
    lead: "Lege das erste Administrationskonto an. Damit registrierst du Apps und lädst Leute ein.",
    username: "Benutzername",
    email: "E-Mail",
    emailHint: "Apps können sie abfragen, und ein vergessenes Passwort wird darüber zurückgesetzt.",
    password: "Passwort",
    create: "Konto anlegen",
  },
});

export function setupRoutes(app: Hono, parts: PageParts): void {
  const { core, view, accounts } = parts;

  function setupPage(c: Context, token: string, state?: FormState): Response {
    const t = view.texts(c, texts);
    const body = (
      <Form action={linkPaths.setup} hidden={{ token }} state={state}>
        <Field name="username" label={t.username} autocomplete="username" required {...verbatim} />
        <Field name="email" label={t.email} hint={t.emailHint} optional {...emailInput} />
        <NewPasswordField label={t.password} />
        <Button>{t.create}</Button>
      </Form>
    );
    return view.render(c, { title: t.title(core.settings.siteName), lead: t.lead, body }, state ? 400 : 200);
  }

  async function show(c: Context): Promise<Response> {
    const token = readQuery(c).text("token");
    await accounts.setup.check(token);
    return setupPage(c, token);
  }

  async function submit(c: Context): Promise<Response> {
    const form = await core.http.csrf.readForm(c);
    const token = form.text("token");
    const values = { username: form.text("username"), email: form.text("email") };
    const input = { ...values, password: form.text("password") };
    return accounts.setup.complete(token, input, core.http.addressOf(c)).then(
      (proof) => enter(c, parts, proof, { returnTo: "/admin" }),
      (error: unknown) => setupPage(c, token, rejected(error, values)),
    );
  }

  app.get(linkPaths.setup, linkPage(parts, show));
  app.post(linkPaths.setup, linkPage(parts, submit));
}
