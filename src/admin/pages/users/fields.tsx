import type { User } from "../../../accounts/user-fields.js";
import type { Params } from "../../../http/params.js";
import { Badge } from "../../../web/components/content.js";
import { type Html, useTexts } from "../../../web/components/context.js";
import { Field } from "../../../web/components/fields.js";
import { ActiveBadge } from "../controls.js";
import { userTexts } from "./texts.js";

const profileFields = ["username", "email", "givenName", "familyName", "locale", "picture"];

export function typedProfile(form: Params): Record<string, string> {
  return Object.fromEntries(profileFields.map((name) => [name, form.text(name)]));
}

/** Autofill is off: it would offer the administrator's own details. */
export function IdentityFields(): Html {
  const t = useTexts(userTexts);
  return (
    <div class="grid pairs">
      <Field name="username" label={t.username} hint={t.usernameHint} autocomplete="off" required />
      <Field name="email" label={t.email} hint={t.emailHint} inputmode="email" autocomplete="off" optional />
      <Field name="givenName" label={t.givenName} autocomplete="off" optional />
      <Field name="familyName" label={t.familyName} autocomplete="off" optional />
    </div>
  );
}

export function PreferenceFields(): Html {
  const t = useTexts(userTexts);
  return (
    <div class="grid pairs">
      <Field name="locale" label={t.locale} hint={t.localeHint} autocomplete="off" optional />
      <Field name="picture" label={t.picture} inputmode="url" autocomplete="off" optional />
    </div>
  );
}

export function UserBadges({ user }: { user: User }): Html {
  const t = useTexts(userTexts);
  return (
    <>
      <ActiveBadge active={user.active} /> {user.admin && <Badge>{t.administrator}</Badge>}{" "}
      {!user.hasPassword && <Badge tone="warning">{t.noPassword}</Badge>}
    </>
  );
}
