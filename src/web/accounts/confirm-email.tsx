import type { Context, Hono } from "hono";
import { linkPaths } from "../../accounts/link-tokens.js";
import { catalog } from "../../config/language.js";
import { readQuery } from "../../http/params.js";
import { SignedInAs } from "../approval.js";
import { Facts } from "../components/content.js";
import { Actions, Button, ButtonLink, Form, type FormState, rejected } from "../components/form.js";
import { linkPage } from "./dead-link.js";
import { forMember, type Member } from "./member.js";
import type { PageParts } from "./parts.js";

const texts = catalog({
  en: { title: "Confirm your address", address: "New address", confirm: "Use this address", cancel: "Cancel" },
  de: { title: "Adresse bestätigen", address: "Neue Adresse", confirm: "Diese Adresse verwenden", cancel: "Abbrechen" },
});

export function confirmEmailRoutes(app: Hono, parts: PageParts): void {
  const { core, view, accounts } = parts;

  async function questionPage(c: Context, member: Member, token: string, state?: FormState): Promise<Response> {
    const email = await accounts.selfService.addressToConfirm(member.caller, token);
    const t = view.texts(c, texts);
    const body = (
      <Form action={linkPaths.email} hidden={{ token }} state={state}>
        <SignedInAs account={member.account} />
        <Facts facts={[[t.address, <strong>{email}</strong>]]} />
        <Actions>
          <Button>{t.confirm}</Button>
          <ButtonLink to="/account">{t.cancel}</ButtonLink>
        </Actions>
      </Form>
    );
    return view.render(c, { title: t.title, body }, state ? 400 : 200);
  }

  async function show(c: Context, member: Member): Promise<Response> {
    return questionPage(c, member, readQuery(c).text("token"));
  }

  async function submit(c: Context, member: Member): Promise<Response> {
    const token = (await core.http.csrf.readForm(c)).text("token");
    return accounts.selfService.confirmEmail(member.caller, token).then(
      () => view.redirect(c, "/account", { done: "emailConfirmed" }),
      (error: unknown) => questionPage(c, member, token, rejected(error)),
    );
  }

  app.get(linkPaths.email, forMember(parts, linkPage(parts, show)));
  app.post(linkPaths.email, forMember(parts, linkPage(parts, submit)));
}
