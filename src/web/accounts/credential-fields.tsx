import { SHORTEST_PASSWORD } from "../../accounts/passwords.js";
import { catalog } from "../../config/language.js";
import { Script } from "../components/content.js";
import { type Html, useTexts } from "../components/context.js";
import { Field } from "../components/fields.js";

const texts = catalog({
  en: {
    nameOrAddress: "User name or email",
    hint: `At least ${SHORTEST_PASSWORD} characters. A few unrelated words are strong, and easy to remember.`,
    show: "Show the password",
  },
  de: {
    nameOrAddress: "Benutzername oder E-Mail",
    hint: `Mindestens ${SHORTEST_PASSWORD} Zeichen. Ein paar zufällige Wörter sind sicher und leicht zu merken.`,
    show: "Passwort anzeigen",
  },
});

/** For names and addresses, which a phone must not capitalise or correct. */
export const verbatim = { autocapitalize: "none", autocorrect: "off", spellcheck: false } as const;

/** Not `type="email"`: browsers refuse an umlaut before the @, and turn one after it into Punycode. */
export const emailInput = { inputmode: "email", autocomplete: "email", ...verbatim } as const;

export function LoginNameField(props: { autocomplete: string; autofocus: boolean }): Html {
  return <Field name="username" label={useTexts(texts).nameOrAddress} required {...verbatim} {...props} />;
}

/** Typed once: with JavaScript, it can be shown to check it. */
export function NewPasswordField({ label }: { label: string }): Html {
  const t = useTexts(texts);
  return (
    <div class="field">
      <Field name="password" type="password" label={label} hint={t.hint} autocomplete="new-password" required />
      <div hidden>
        <div class="choice">
          <input type="checkbox" id="show-password" />
          <label for="show-password">{t.show}</label>
        </div>
        <Script name="show-password.js" />
      </div>
    </div>
  );
}

/** Tells a password manager which account a new password belongs to. */
export function PasswordOwner({ username }: { username: string }): Html {
  return <input type="text" autocomplete="username" value={username} readonly hidden />;
}
