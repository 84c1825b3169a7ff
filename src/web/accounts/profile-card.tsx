import type { Membership } from "../../accounts/accounts.js";
import type { User } from "../../accounts/user-fields.js";
import { catalog } from "../../config/language.js";
import { Card, Facts } from "../components/content.js";
import { type Html, useTexts } from "../components/context.js";
import { type Choice, Field, Select } from "../components/fields.js";
import { Actions, Button, Form, type FormState } from "../components/form.js";

const texts = catalog({
  en: {
    title: "Profile",
    lead: "Apps see this if you allow it.",
    username: "User name",
    regions: "Regions",
    ambassador: "ambassador",
    givenName: "Given name",
    familyName: "Family name",
    picture: "Picture",
    pictureHint: "The https address of an image.",
    locale: "Language",
    localeHint: "For apps and mail.",
    defaultLocale: "The site's default",
    save: "Save profile",
  },
  de: {
    title: "Profil",
    lead: "Apps sehen diese Angaben, wenn du es erlaubst.",
    username: "Benutzername",
    regions: "Regionen",
    ambassador: "Botschafter:in",
    givenName: "Vorname",
    familyName: "Nachname",
    picture: "Bild",
    pictureHint: "Die https-Adresse eines Bildes.",
    locale: "Sprache",
    localeHint: "Für Apps und E-Mails.",
    defaultLocale: "Standard dieser Website",
    save: "Profil speichern",
  },
});

const offeredLocales = ["de-DE", "de-AT", "de-CH", "en-GB", "en-US", "es-ES", "fr-FR", "it-IT", "nl-NL", "pl-PL"];

/** In the language itself, which is the one that its speakers will find. */
function localeChoice(tag: string): Choice {
  const names = new Intl.DisplayNames([tag, "en"], { type: "language", languageDisplay: "standard" });
  return { value: tag, label: names.of(new Intl.Locale(tag).baseName) ?? tag };
}

export function ProfileCard(props: { user: User; regions: readonly Membership[]; state?: FormState }): Html {
  const t = useTexts(texts);
  const { username, givenName, familyName, picture, locale } = props.user;
  const regions = props.regions.map(({ name, ambassador }) => (ambassador ? `${name} (${t.ambassador})` : name));
  // An administrator or an import may have set one that is not offered.
  const locales = [...new Set([...offeredLocales, ...(locale ? [locale] : [])])].map(localeChoice);
  return (
    <Card id="profile" title={t.title} lead={t.lead}>
      <Facts
        facts={[
          [t.username, username],
          [t.regions, regions.join(", ")],
        ]}
      />
      <Form action="/account/profile" state={props.state ?? { values: { givenName, familyName, picture, locale } }}>
        <div class="grid">
          <Field name="givenName" label={t.givenName} autocomplete="given-name" />
          <Field name="familyName" label={t.familyName} autocomplete="family-name" />
          <Field name="picture" label={t.picture} hint={t.pictureHint} inputmode="url" autocomplete="photo" />
          <Select
            name="locale"
            label={t.locale}
            hint={t.localeHint}
            choices={[{ value: "", label: t.defaultLocale }, ...locales]}
          />
        </div>
        <Actions>
          <Button>{t.save}</Button>
        </Actions>
      </Form>
    </Card>
  );
}
