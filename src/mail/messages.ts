import { DAY, HOUR, MINUTE } from "../config/clock.js";
import { catalog, type Language } from "../config/language.js";

/** How the activity log names each kind. */
export const mailNames = {
  invitation: "The invitation",
  reset: "The password reset mail",
  email: "The address confirmation",
  passwordChanged: "The notice of a new password",
  emailChanged: "The notice of a new address",
  factorsChanged: "The notice of changed second factors",
};

export type MailKind = keyof typeof mailNames;

/** Nothing that a member can edit is among these, so no one can have Portico mail their text to a stranger. */
interface Facts {
  site: string;
  username: string;
  url: string;
}

/** The subject, then the paragraphs. */
type Message = (facts: Facts & { validFor: string }) => [string, ...string[]];

const messages = catalog<Record<MailKind, Message>>({
  en: {
    invitation: ({ site, username, url, validFor }) => [
      `Your invitation to ${site}`,
      `An account at ${site} is waiting for you. Your user name is: ${username}`,
      `Choose your password here:\n${url}`,
      `The link works once, and is valid for ${validFor}.`,
    ],
    reset: ({ site, username, url, validFor }) => [
      `Reset your password for ${site}`,
      `A new password was requested for your account "${username}" at ${site}.`,
      `Choose it here:\n${url}`,
      `The link works once, and is valid for ${validFor}. If you did not ask for it, ignore this mail: your password stays as it is.`,
    ],
    email: ({ site, username, url, validFor }) => [
      `Confirm your address for ${site}`,
      `This address was entered for the account "${username}" at ${site}.`,
      `Confirm it here:\n${url}`,
      `The link works once, and is valid for ${validFor}. If this is not your account, ignore this mail.`,
    ],
    passwordChanged: ({ site, username, url }) => [
      `Your password for ${site} was changed`,
      `The password of your account "${username}" at ${site} was changed.`,
      `If that was not you, reset it now and tell an administrator:\n${url}/password/forgot`,
    ],
    emailChanged: ({ site, username }) => [
      `Your address for ${site} was changed`,
      `Your account "${username}" at ${site} now has another email address.`,
      "If that was not you, tell an administrator at once.",
    ],
    factorsChanged: ({ site, username, url }) => [
      `Your second factors for ${site} were changed`,
      `A passkey, an authenticator app or recovery codes were added to or removed from your account "${username}" at ${site}.`,
      "If you did not ask for that, have an administrator reset your second factors at once: a passkey that someone else added works without your password.",
      `Also choose a new password:\n${url}/password/forgot`,
    ],
  },
  de: {
    invitation: ({ site, username, url, validFor }) => [
      `Deine Einladung zu ${site}`,
      `Bei ${site} wartet ein Konto auf dich. Dein Benutzername lautet: ${username}`,
      `Hier wählst du dein Passwort:\n${url}`,
      `Der Link funktioniert einmal und ist ${validFor} gültig.`,
    ],
    reset: ({ site, username, url, validFor }) => [
      `Passwort für ${site} zurücksetzen`,
      `Für dein Konto „${username}“ bei ${site} wurde ein neues Passwort angefordert.`,
      `Hier wählst du es:\n${url}`,
      `Der Link funktioniert einmal und ist ${validFor} gültig. Falls du ihn nicht angefordert hast, ignoriere diese E-Mail: Dein Passwort bleibt, wie es ist.`,
    ],
    email: ({ site, username, url, validFor }) => [
      `Adresse für ${site} bestätigen`,
      `Diese Adresse wurde für das Konto „${username}“ bei ${site} eingetragen.`,
      `Hier bestätigst du sie:\n${url}`,
      `Der Link funktioniert einmal und ist ${validFor} gültig. Falls das nicht dein Konto ist, ignoriere diese E-Mail.`,
    ],
    passwordChanged: ({ site, username, url }) => [
      `Dein Passwort für ${site} wurde geändert`,
      `Das Passwort deines Kontos „${username}“ bei ${site} wurde geändert.`,
      `Falls du das nicht warst, setze es jetzt zurück und informiere die Administration:\n${url}/password/forgot`,
    ],
    emailChanged: ({ site, username }) => [
      `Deine Adresse für ${site} wurde geändert`,
      `Dein Konto „${username}“ bei ${site} hat jetzt eine andere E-Mail-Adresse.`,
      "Falls du das nicht warst, informiere bitte sofort die Administration.",
    ],
    factorsChanged: ({ site, username, url }) => [
      `Deine zweiten Faktoren für ${site} wurden geändert`,
      `Für dein Konto „${username}“ bei ${site} wurden ein Passkey, eine Authenticator-App oder Wiederherstellungscodes hinzugefügt oder entfernt.`,
      "Falls du das nicht veranlasst hast, lass deine zweiten Faktoren sofort von der Administration zurücksetzen: Ein fremder Passkey funktioniert auch ohne dein Passwort.",
      `Wähle außerdem ein neues Passwort:\n${url}/password/forgot`,
    ],
  },
});

/** "7 days", "1 Stunde". */
export function spanInWords(millis: number, language: Language): string {
  const [unit, length] = millis >= 2 * DAY ? ["day", DAY] : millis % HOUR === 0 ? ["hour", HOUR] : ["minute", MINUTE];
  const count = Math.max(1, Math.floor(millis / length));
  return new Intl.NumberFormat(language, { style: "unit", unit, unitDisplay: "long" }).format(count);
}

export function compose(
  kind: MailKind,
  language: Language,
  facts: Facts,
  lifetime = 0,
): { subject: string; text: string } {
  const [subject, ...paragraphs] = messages[language][kind]({ ...facts, validFor: spanInWords(lifetime, language) });
  return { subject, text: `${paragraphs.join("\n\n")}\n` };
}
