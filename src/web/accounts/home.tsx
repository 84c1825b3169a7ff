import type { Hono } from "hono";
import { catalog } from "../../config/language.js";
import { SignedInAs } from "../approval.js";
import { Notice } from "../components/content.js";
import { ButtonLink } from "../components/form.js";
import { findMember, memberTexts, SignOutButton } from "./member.js";
import type { PageParts } from "./parts.js";

const texts = catalog({
  en: {
    welcome: "Welcome",
    purpose: (site: string) => `One account for all the apps of ${site}.`,
    signIn: "Sign in",
    signedIn: "You are signed in, and can now open any of your apps.",
    notSetUp: "There is no administrator yet. To create one, open the link that the server printed when it started.",
  },
  de: {
    welcome: "Willkommen",
    purpose: (site) => `Ein Konto für alle Apps von ${site}.`,
    signIn: "Anmelden",
    signedIn: "Du bist angemeldet und kannst jetzt deine Apps öffnen.",
    notSetUp:
      "Es gibt noch kein Administrationskonto. Öffne den Link, den der Server beim Start ausgegeben hat, um es anzulegen.",
  },
});

export function homeRoutes(app: Hono, { core, view, accounts }: PageParts): void {
  app.get("/", async (c) => {
    const t = { ...view.texts(c, texts), ...view.texts(c, memberTexts) };
    const member = await findMember(c, accounts);
    if (!member) {
      const body = (
        <>
          {!(await accounts.setup.isDone()) && <Notice tone="warning">{t.notSetUp}</Notice>}
          <ButtonLink to="/login" variant="primary">
            {t.signIn}
          </ButtonLink>
        </>
      );
      return view.render(c, { title: t.welcome, lead: t.purpose(core.settings.siteName), body });
    }
    const body = (
      <>
        <SignedInAs account={member.account} />
        <ButtonLink to="/account" variant="primary">
          {t.account}
        </ButtonLink>
        {member.account.admin && <ButtonLink to="/admin">{t.administration}</ButtonLink>}
        <SignOutButton />
      </>
    );
    return view.render(c, { title: t.welcome, lead: t.signedIn, body });
  });
}
