export const languages = ["en", "de"] as const;
export type Language = (typeof languages)[number];

/** One message in every language that Portico speaks. */
export type Text = Record<Language, string>;

/** The texts of one page or mail. The compiler sees to it that no language lacks a key. */
export function catalog<Texts>(texts: { en: Texts } & Record<Language, NoInfer<Texts>>): Record<Language, Texts> {
  return texts;
}

/** The first of these BCP 47 tags that Portico speaks. */
export function firstLanguage(tags: readonly string[]): Language | undefined {
  for (const tag of tags) {
    const primary = tag.trim().toLowerCase().split(/[-_]/)[0];
    const language = languages.find((candidate) => candidate === primary);
    if (language) return language;
  }
  return undefined;
}

export function canonicalLocale(tag: string): string | undefined {
  try {
    // "Deutsch" and "English" are well-formed tags too, of no language.
    const namesLanguage = tag.length <= 35 && /^[a-z]{2,3}([-_]|$)/i.test(tag);
    return namesLanguage ? Intl.getCanonicalLocales(tag.replaceAll("_", "-"))[0] : undefined;
  } catch {
    return undefined;
  }
}
