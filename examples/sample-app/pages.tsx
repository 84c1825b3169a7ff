import { raw } from "hono/html";
import type { Child } from "hono/jsx";
import type { JSX } from "hono/jsx/jsx-runtime";
import type { Session } from "./session.js";
import { style } from "./style.js";

export interface DemoAccount {
  username: string;
  password: string;
  note: { en: string; de: string };
}

const en = {
  name: "Sample app",
  welcome: "Try signing in",
  intro: "This app has no passwords of its own. It sends you to Portico, and shows what it learns about you.",
  signIn: "Sign in",
  accounts: "Accounts to try",
  username: "User name",
  password: "Password",
  hello: "Hello",
  signedIn: "You are signed in. The app has checked the ID token's signature and asked the userinfo endpoint.",
  idToken: "Only in the ID token",
  refresh: "Refresh tokens",
  signOut: "Sign out",
  failed: "That did not work",
  back: "Back to the start",
  provider: "Sign-in by",
};

const de: typeof en = {
  name: "Beispiel-App",
  welcome: "Anmeldung ausprobieren",
  intro: "Diese App hat keine eigenen Passwörter. Sie leitet zu Portico weiter und zeigt, was sie dort erfährt.",
  signIn: "Anmelden",
  accounts: "Konten zum Ausprobieren",
  username: "Benutzername",
  password: "Passwort",
  hello: "Hallo",
  signedIn: "Die Anmeldung hat geklappt. Die App hat die Signatur des ID-Tokens geprüft und Userinfo abgefragt.",
  idToken: "Nur im ID-Token",
  refresh: "Tokens erneuern",
  signOut: "Abmelden",
  failed: "Das hat nicht geklappt",
  back: "Zurück zum Start",
  provider: "Anmeldung über",
};

interface Frame {
  language: string;
  issuer: string;
}

const textsIn = (language: string): typeof en => (language === "de" ? de : en);

function Layout({ language, issuer, title, children }: Frame & { title: string; children: Child }): JSX.Element {
  const t = textsIn(language);
  return (
    <>
      {raw("<!doctype html>")}
      <html lang={language}>
        <head>
          <meta charset="utf-8" />
          <meta name="viewport" content="width=device-width, initial-scale=1" />
          <title>{`${title} · ${t.name}`}</title>
          <link rel="icon" href="data:," />
          <style>{raw(style)}</style>
        </head>
        <body>
          <header>{t.name}</header>
          <main>
            <h1>{title}</h1>
            {children}
          </main>
          <footer>
            {t.provider} <a href={issuer}>{issuer}</a>
          </footer>
        </body>
      </html>
    </>
  );
}

export function WelcomePage({ accounts, ...frame }: Frame & { accounts: DemoAccount[] }): JSX.Element {
  const t = textsIn(frame.language);
  return (
    <Layout {...frame} title={t.welcome}>
      <p>{t.intro}</p>
      <a class="button" href="/sign-in">
        {t.signIn}
      </a>
      {accounts.length > 0 && (
        <section>
          <h2>{t.accounts}</h2>
          <table>
            <tr>
              <th>{t.username}</th>
              <th>{t.password}</th>
            </tr>
            {accounts.map(({ username, password, note }) => (
              <tr>
                <td>
                  <code>{username}</code>
                  <small>{frame.language === "de" ? note.de : note.en}</small>
                </td>
                <td>
                  <code>{password}</code>
                </td>
              </tr>
            ))}
          </table>
        </section>
      )}
    </Layout>
  );
}

function Claims({ title, claims }: { title: string; claims: [string, unknown][] }): JSX.Element {
  return (
    <section>
      <h2>{title}</h2>
      <table>
        {claims.map(([name, value]) => (
          <tr>
            <th scope="row">{name}</th>
            <td>
              <code>{JSON.stringify(value)}</code>
            </td>
          </tr>
        ))}
      </table>
    </section>
  );
}

export function SignedInPage({ session, ...frame }: Frame & { session: Session }): JSX.Element {
  const t = textsIn(frame.language);
  const { userinfo, idClaims } = session;
  return (
    <Layout {...frame} title={`${t.hello}, ${userinfo.name ?? userinfo.preferred_username}`}>
      <p>{t.signedIn}</p>
      <form method="post" action="/sign-out">
        <button type="submit">{t.signOut}</button>
        <button type="submit" class="quiet" formaction="/refresh">
          {t.refresh}
        </button>
      </form>
      <Claims title="Userinfo" claims={Object.entries(userinfo)} />
      <Claims title={t.idToken} claims={Object.entries(idClaims).filter(([name]) => !(name in userinfo))} />
    </Layout>
  );
}

export function FailurePage({ detail, ...frame }: Frame & { detail: string }): JSX.Element {
  const t = textsIn(frame.language);
  return (
    <Layout {...frame} title={t.failed}>
      <p>
        <code lang="en">{detail}</code>
      </p>
      <a class="button" href="/">
        {t.back}
      </a>
    </Layout>
  );
}
