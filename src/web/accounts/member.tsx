import type { Context, Handler } from "hono";
import type { Account, Accounts, Session } from "../../accounts/accounts.js";
import type { Caller, Visitor } from "../../accounts/self-service.js";
import { catalog } from "../../config/language.js";
import { localPath, redirect } from "../../http/redirect.js";
import { paths } from "../../oauth/paths.js";
import { Link } from "../components/content.js";
import { type Html, useTexts } from "../components/context.js";
import { Button, Form } from "../components/form.js";
import { chooseLanguage } from "../language.js";
import type { Frame } from "../layout.js";
import type { PageParts } from "./parts.js";

export const memberTexts = catalog({
  en: { account: "Your account", administration: "Administration", signOut: "Sign out" },
  de: { account: "Dein Konto", administration: "Administration", signOut: "Abmelden" },
});

/** Whoever is signed in on a request. */
export interface Member {
  session: Session;
  account: Account;
  caller: Caller;
}

export function visitorOf(c: Context, { http }: PageParts["core"]): Visitor {
  return {
    address: http.addressOf(c),
    language: chooseLanguage(c.req.query("ui_locales"), c.req.header("accept-language")),
  };
}

export async function findMember(c: Context, accounts: Accounts): Promise<Omit<Member, "caller"> | undefined> {
  const session = await accounts.signedIn(c);
  const account = session && (await accounts.find(session.sub));
  return session && account?.active ? { session, account } : undefined;
}

/** Comes back to this page or, from a form, to the account. */
function toLogin(c: Context, { accounts, settings }: PageParts["core"]): Response {
  const { pathname, search } = new URL(c.req.url);
  const here = c.req.method === "POST" ? undefined : pathname.slice(settings.basePath.length) + search;
  return redirect(c, accounts.loginUrl({ returnTo: localPath(here) ?? "/account" }));
}

type MemberHandler = (c: Context, member: Member) => Promise<Response>;

/** A handler for those who are signed in. Others log in first. */
export function forMember({ core }: Pick<PageParts, "core">, handle: MemberHandler): Handler {
  return async (c) => {
    const found = await findMember(c, core.accounts);
    if (!found) return toLogin(c, core);
    const { sub, sid } = found.session;
    return handle(c, { ...found, caller: { sub, sid, ...visitorOf(c, core) } });
  };
}

export function SignOutButton({ small }: { small?: boolean }): Html {
  return (
    <Form action={paths.confirmLogout}>
      <Button variant="secondary" small={small}>
        {useTexts(memberTexts).signOut}
      </Button>
    </Form>
  );
}

function Bar({ account }: { account: Account }): Html {
  const t = useTexts(memberTexts);
  return (
    <>
      {account.admin && <Link to="/admin">{t.administration}</Link>}
      <SignOutButton small />
    </>
  );
}

/** What surrounds the pages below /account. */
export function memberFrame(account: Account): Frame {
  return { bar: <Bar account={account} /> };
}
