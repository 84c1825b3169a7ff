import { createContext, useContext } from "hono/jsx";
import type { JSX } from "hono/jsx/jsx-runtime";
import type { Language } from "../../config/language.js";

/** What a component returns. */
export type Html = JSX.Element;

/** What components need to know of the request. `View` provides it. */
export interface PageContext {
  readonly language: Language;
  readonly siteName: string;
  /** The start page's address. */
  readonly home: string;
  /** The hidden field that proves a form came from this site. Asking for it may set a cookie. */
  csrfField(): { name: string; value: string };
  texts<Texts>(catalog: Record<Language, Texts>): Texts;
  path(route: string, query?: Query): string;
  asset(name: string): string;
}

/** Parameters that are undefined or empty are left out. */
export type Query = Record<string, string | number | undefined>;

export const CurrentPage = createContext<PageContext | undefined>(undefined);

/** For components, which must be synchronous: load data before rendering. */
export function usePage(): PageContext {
  const page = useContext(CurrentPage);
  if (!page) throw new Error("Components are rendered through View.render");
  return page;
}

export function useTexts<Texts>(catalog: Record<Language, Texts>): Texts {
  return usePage().texts(catalog);
}
