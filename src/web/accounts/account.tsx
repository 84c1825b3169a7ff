import type { Context, Hono } from "hono";
import { catalog } from "../../config/language.js";
import { readQuery } from "../../http/params.js";
import { Notice } from "../components/content.js";
import { type FormState, rejected } from "../components/form.js";
import { AppsCard } from "./apps-card.js";
import { forMember, type Member, memberFrame, memberTexts } from "./member.js";
import type { PageParts } from "./parts.js";
import { ProfileCard } from "./profile-card.js";
import { SessionsCard } from "./sessions-card.js";
import { EmailCard, PasswordCard, SecondFactorCard } from "./sign-in-cards.js";

/** What the page says after each change, by the value of `done`. */
const outcomes = catalog({
  en: {
    profile: "Your profile is saved.",
    email: "A link is on its way to the new address. The address changes once you have opened it.",
    emailConfirmed: "Your address is changed.",
    password: "Your password is changed, and you are signed out everywhere else.",
    passwordChosen: "Your password is saved, and you are signed in.",
    withdraw: "The app no longer has access.",
    sessions: "Signed out there.",
  },
  de: {
    profile: "Dein Profil ist gespeichert.",
    email: "Ein Link ist an die neue Adresse unterwegs. Die Adresse ändert sich, sobald du ihn geöffnet hast.",
    emailConfirmed: "Deine Adresse ist geändert.",
    password: "Dein Passwort ist geändert, und du bist überall sonst abgemeldet.",
    passwordChosen: "Dein Passwort ist gespeichert, und du bist angemeldet.",
    withdraw: "Die App hat keinen Zugriff mehr.",
    sessions: "Dort bist du jetzt abgemeldet.",
  },
});

/** Each posts to /account/<name>. */
type FormName = "profile" | "email" | "password" | "withdraw" | "sessions";

export function accountRoutes(app: Hono, parts: PageParts): void {
  const { core, view, accounts } = parts;
  const { selfService, sessions } = accounts;

  async function accountPage(c: Context, member: Member, rejection?: Partial<Record<FormName, FormState>>) {
    const { account, session } = member;
    const done = readQuery(c).get("done");
    const outcome = Object.entries(view.texts(c, outcomes)).find(([name]) => name === done)?.[1];
    const user = await accounts.users.get(account.sub);
    const body = (
      <>
        {outcome && <Notice tone="success">{outcome}</Notice>}
        <ProfileCard user={user} regions={account.regions} state={rejection?.profile} />
        <EmailCard user={user} changeable={accounts.mailer.available} state={rejection?.email} />
        <PasswordCard user={user} state={rejection?.password} />
        <SecondFactorCard enrolled={await core.store.factors.hasAny(user.sub)} />
        <AppsCard apps={await core.access.appsOf(user.sub)} scopes={await core.scopes.list()} />
        <SessionsCard sessions={await sessions.ofUser(user.sub)} ownSid={session.sid} />
      </>
    );
    const title = view.texts(c, memberTexts).account;
    return view.render(c, { title, frame: memberFrame(account), body }, rejection ? 400 : 200);
  }

  /** `change` gets the named fields and no others, so a form cannot set what it does not show. */
  function onForm<Field extends string>(
    name: FormName,
    fields: readonly Field[],
    change: (values: Record<Field, string>, member: Member, c: Context) => Promise<void>,
  ): void {
    async function submit(c: Context, member: Member): Promise<Response> {
      const form = await core.http.csrf.readForm(c);
      const values = Object.fromEntries(fields.map((field) => [field, form.text(field)])) as Record<Field, string>;
      return change(values, member, c).then(
        () => view.redirect(c, "/account", { done: name }),
        (error: unknown) => accountPage(c, member, { [name]: rejected(error, values) }),
      );
    }
    app.post(`/account/${name}`, forMember(parts, submit));
    // After a mistake this is the address in the browser, and people open it again.
    app.get(`/account/${name}`, (c) => view.redirect(c, "/account"));
  }

  app.get("/account", forMember(parts, accountPage));
  // Where password managers send someone to change a password.
  app.get("/.well-known/change-password", (c) => view.redirect(c, "/account#password"));

  onForm("profile", ["givenName", "familyName", "picture", "locale"], (values, { caller }) =>
    selfService.updateProfile(caller, values),
  );
  onForm("email", ["email", "currentPassword"], (values, { caller }) => selfService.requestEmailChange(caller, values));
  onForm("password", ["currentPassword", "password"], async (values, { caller, session }, c) =>
    sessions.replaceToken(c, session, await selfService.changePassword(caller, values)),
  );
  onForm("withdraw", ["client"], ({ client }, { caller }) => selfService.withdraw(caller, client));
  onForm("sessions", ["sid"], ({ sid }, { caller }) => selfService.endOtherSessions(caller, sid || undefined));
}
