import type { BuiltInAccounts } from "../../../accounts/built-in.js";
import type { PasswordPurpose } from "../../../accounts/password-links.js";
import type { User } from "../../../accounts/user-fields.js";
import { Card, Copyable, Notice, Time } from "../../../web/components/content.js";
import { Checkbox, Field } from "../../../web/components/fields.js";
import { Actions, Button, ButtonLink, Fold, Form, type FormState, rejected } from "../../../web/components/form.js";
import { RegionsField, regionId, typedRegions } from "../controls.js";
import { sections, words } from "../frame.js";
import { userPath } from "../paths.js";
import type { Routes } from "../routes.js";
import type { Visit } from "../visit.js";
import { IdentityFields, PreferenceFields, typedProfile } from "./fields.js";
import { userTexts } from "./texts.js";

const NEW = `${sections.users}/new`;

/** Invitations and reset links: both let someone choose a password. */
export function invitationPages(routes: Routes, { users, regions, links, mailer }: BuiltInAccounts): void {
  async function showForm(visit: Visit, state?: FormState): Promise<Response> {
    const [t, w] = [visit.texts(userTexts), visit.texts(words)];
    const known = await regions.all();
    const body = (
      <Card>
        <Form action={NEW} state={state}>
          <IdentityFields />
          {known.length > 0 && <RegionsField name="regions" label={w.regions} regions={known} />}
          <Fold summary={t.more} fields={["locale", "picture", "sub"]} open={state?.values?.admin === true}>
            <PreferenceFields />
            <Field name="sub" label={t.sub} hint={t.subHint} look="mono" autocomplete="off" optional />
            <Checkbox name="admin" label={t.administrator} hint={t.administratorHint} />
          </Fold>
          <Actions>
            <Button>{t.inviteButton}</Button>
          </Actions>
        </Form>
      </Card>
    );
    const lead = mailer.available ? t.inviteByMail : t.inviteByLink;
    return visit.show({ title: t.inviteTitle, lead, back: { to: sections.users, label: w.users }, body }, state);
  }

  async function issueLink(visit: Visit, user: User, purpose: PasswordPurpose, mail: boolean): Promise<Response> {
    const t = visit.texts(userTexts);
    const link = await links[purpose === "reset" ? "reset" : "invite"](visit.actor, user.sub, { mail });
    const body = (
      <Card>
        {link.mailedTo ? <Notice tone="success">{t.mailed(link.mailedTo)}</Notice> : <p>{t.passOn}</p>}
        {link.url && <Copyable label={t.link} value={link.url} />}
        <p class="muted">
          {t.linkExpires} <Time at={link.expiresAt} />.
        </p>
        <Actions>
          <ButtonLink to={userPath(user.sub)}>{t.toUser}</ButtonLink>
          {purpose === "invitation" && <ButtonLink to={NEW}>{t.invite}</ButtonLink>}
        </Actions>
      </Card>
    );
    const back = { to: sections.users, label: visit.texts(words).users };
    return visit.show({ title: t.linkTitle[purpose](user.username), back, body });
  }

  routes.get(NEW, (visit) => showForm(visit));

  routes.post(NEW, async (visit, form) => {
    const input = { ...typedProfile(form), sub: form.text("sub"), admin: form.has("admin") };
    const typed = typedRegions(form, "regions");
    try {
      // Looked up first, so that a wrong region leaves no user behind.
      const chosen = await Promise.all(typed.map((id) => regions.get(regionId(id))));
      const user = await users.add(visit.actor, input);
      for (const { id } of chosen) await regions.join(visit.actor, id, user.sub);
      return await issueLink(visit, user, "invitation", true);
    } catch (error) {
      return showForm(visit, rejected(error, { ...input, regions: typed }));
    }
  });

  routes.post(`${sections.users}/:sub/link`, async (visit, form) => {
    const user = await users.get(visit.param("sub"));
    return issueLink(visit, user, user.hasPassword ? "reset" : "invitation", form.get("by") === "mail");
  });
}
