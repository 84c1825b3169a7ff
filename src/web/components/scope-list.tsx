import { isStandardScope, type StandardScope } from "../../clients/scopes.js";
import { catalog } from "../../config/language.js";
import { type Html, useTexts } from "./context.js";

/** What each standard scope lets an app do, in a member's words. */
export const scopeWords = catalog<Record<StandardScope, string>>({
  en: {
    openid: "Know you by your user name",
    profile: "See your name, picture and language",
    email: "See your email address",
    regions: "See your regions, and where you are an ambassador",
    groups: "See the names of your regions",
    offline_access: "Keep its access after you sign out",
    admin: "Administer this server in your name, if you are an administrator",
  },
  de: {
    openid: "Dich an deinem Benutzernamen erkennen",
    profile: "Deinen Namen, dein Bild und deine Sprache sehen",
    email: "Deine E-Mail-Adresse sehen",
    regions: "Deine Regionen sehen, und wo du Botschafter:in bist",
    groups: "Die Namen deiner Regionen sehen",
    offline_access: "Den Zugriff behalten, nachdem du dich abmeldest",
    admin: "Diesen Server in deinem Namen verwalten, falls du Admin bist",
  },
});

const texts = catalog({
  en: { none: "Know the id of your account" },
  de: { none: "Die Kennung deines Kontos erfahren" },
});

export function ScopeList({ scopes }: { scopes: readonly { name: string; description?: string }[] }): Html {
  const words = useTexts(scopeWords);
  const { none } = useTexts(texts);
  const lines = scopes.map(({ name, description }) => (isStandardScope(name) ? words[name] : (description ?? name)));
  return (
    <ul class="ticks">
      {(lines.length > 0 ? lines : [none]).map((line) => (
        <li>{line}</li>
      ))}
    </ul>
  );
}
