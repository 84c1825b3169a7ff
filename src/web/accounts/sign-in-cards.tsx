import type { User } from "../../accounts/user-fields.js";
import { catalog } from "../../config/language.js";
import { Badge, Card } from "../components/content.js";
import { type Html, useTexts } from "../components/context.js";
import { Field } from "../components/fields.js";
import { Actions, Button, ButtonLink, Form, type FormState } from "../components/form.js";
import { emailInput, NewPasswordField, PasswordOwner } from "./credential-fields.js";

const texts = catalog({
  en: {
    email: "Email",
    noEmail: "Your account has no address, so you cannot reset a forgotten password yourself.",
    unconfirmed: "Not confirmed",
    askAdministrator: "This server sends no mail, so only an administrator can change your address.",
    changeEmail: "Change the address",
    newEmail: "New address",
    newEmailHint: "It takes effect once you have opened the link that we send there.",
    currentPassword: "Current password",
    password: "Password",
    passwordLead: "A new password signs you out everywhere else.",
    newPassword: "New password",
    changePassword: "Change the password",
    secondFactor: "Passkeys and one-time codes",
    secondFactorLead: "With a second factor, your password alone does not let anyone in.",
    on: "On",
    off: "Not set up",
    manage: "Manage second factors",
    enrol: "Set up a second factor",
  },
  de: {
    email: "E-Mail",
    noEmail: "Dein Konto hat keine Adresse, daher kannst du ein vergessenes Passwort nicht selbst zurücksetzen.",
    unconfirmed: "Nicht bestätigt",
    askAdministrator: "Dieser Server versendet keine E-Mails, daher kann nur die Administration deine Adresse ändern.",
    changeEmail: "Adresse ändern",
    newEmail: "Neue Adresse",
    newEmailHint: "Sie gilt, sobald du den Link geöffnet hast, den wir dorthin schicken.",
    currentPassword: "Aktuelles Passwort",
    password: "Passwort",
    passwordLead: "Mit einem neuen Passwort wirst du überall sonst abgemeldet.",
    newPassword: "Neues Passwort",
    changePassword: "Passwort ändern",
    secondFactor: "Passkeys und Einmalcodes",
    secondFactorLead: "Mit einem zweiten Faktor kommt niemand allein mit deinem Passwort hinein.",
    on: "Aktiv",
    off: "Nicht eingerichtet",
    manage: "Zweite Faktoren verwalten",
    enrol: "Zweiten Faktor einrichten",
  },
});

function CurrentPasswordField(): Html {
  const label = useTexts(texts).currentPassword;
  return <Field name="currentPassword" type="password" label={label} autocomplete="current-password" required />;
}

export function EmailCard({ user, changeable, state }: { user: User; changeable: boolean; state?: FormState }): Html {
  const t = useTexts(texts);
  return (
    <Card id="email" title={t.email}>
      <p>
        {user.email ? <strong>{user.email}</strong> : t.noEmail}{" "}
        {user.email && !user.emailVerified && <Badge tone="warning">{t.unconfirmed}</Badge>}
      </p>
      {changeable ? (
        <Form id="new-email" action="/account/email" state={state}>
          <div class="grid">
            <Field name="email" label={t.newEmail} hint={t.newEmailHint} required {...emailInput} />
            <CurrentPasswordField />
          </div>
          <Actions>
            <Button variant="secondary">{t.changeEmail}</Button>
          </Actions>
        </Form>
      ) : (
        <p class="muted">{t.askAdministrator}</p>
      )}
    </Card>
  );
}

export function PasswordCard({ user, state }: { user: User; state?: FormState }): Html {
  const t = useTexts(texts);
  return (
    <Card id="password" title={t.password} lead={t.passwordLead}>
      <Form id="new-password" action="/account/password" state={state}>
        <PasswordOwner username={user.username} />
        <div class="grid">
          <CurrentPasswordField />
          <NewPasswordField label={t.newPassword} />
        </div>
        <Actions>
          <Button variant="secondary">{t.changePassword}</Button>
        </Actions>
      </Form>
    </Card>
  );
}

export function SecondFactorCard({ enrolled }: { enrolled: boolean }): Html {
  const t = useTexts(texts);
  return (
    <Card id="second-factor" title={t.secondFactor} lead={t.secondFactorLead}>
      <Actions>
        <ButtonLink to="/account/security">{enrolled ? t.manage : t.enrol}</ButtonLink>
        <Badge tone={enrolled ? "success" : "neutral"}>{enrolled ? t.on : t.off}</Badge>
      </Actions>
    </Card>
  );
}
