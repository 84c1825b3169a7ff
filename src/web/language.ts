import { firstLanguage, type Language } from "../config/language.js";

/** RFC 9110 §12.5.4: the tags by falling weight. A weight of 0 means "not this one". */
function acceptedTags(header: string): string[] {
  return header
    .split(",", 32)
    .map((range) => ({ tag: range.split(";")[0] ?? "", weight: Number(/;\s*q=([\d.]+)/i.exec(range)?.[1] ?? 1) }))
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => b.weight - a.weight)
    .map(({ tag }) => tag);
}

/** The app's wish, then the browser's. Someone who reads neither language is likelier to manage in English. */
export function chooseLanguage(uiLocales = "", acceptLanguage = ""): Language {
  return firstLanguage(uiLocales.split(" ", 32)) ?? firstLanguage(acceptedTags(acceptLanguage)) ?? "en";
}
