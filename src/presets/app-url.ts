import { redirectUriFault } from "../clients/addresses.js";
import { InputError } from "../config/errors.js";
import { unprintable } from "../config/input.js";
import type { Text } from "../config/language.js";
import { isProtectedUrl } from "../config/loopback.js";
import type { Preset } from "./files.js";

/** What a preset's templates know of the app's address. */
export interface AppUrl {
  /** Without a trailing slash. */
  url: string;
  /** `url`, as part of a query. */
  encodedUrl: string;
  origin: string;
  /** "" or "/like/this". */
  basePath: string;
  /** "/" or "/like/this". */
  path: string;
}

/** A file, or a wiki's front page: what the address bar shows, rather than the app's base address. */
const PAGE = /\.(php|html?)(\/|$)|\/(Main_Page|Hauptseite)\/*$/i;

function problemWithBase(given: string, example: string): Text | undefined {
  const url = new URL(given);
  if (!isProtectedUrl(url)) {
    return {
      en: `Use https, as in ${example}. Plain http is allowed only on localhost or a loopback address`,
      de: `Bitte https verwenden, wie in ${example}. Bloßes http ist nur auf localhost oder einer Loopback-Adresse erlaubt`,
    };
  }
  if (/[?#]/.test(given) || url.username || url.password || PAGE.test(url.pathname)) {
    return {
      en: `Give the app's base address, as in ${example}, without a page or file name, query, fragment or user part`,
      de: `Bitte die Basisadresse der App angeben, wie in ${example}, ohne Seiten- oder Dateinamen, Query, Fragment oder Benutzerteil`,
    };
  }
  // A web server decodes the path before it matches it, and reads * and [ as wildcards.
  if (/^([\w.-]+|\[[\da-f:]+\])$/.test(url.hostname) && /^(\/[\w.~-]+)*\/*$/.test(url.pathname)) return undefined;
  return {
    en: "The host and path may have only letters, digits and ._~-. For another address, register the client without a preset",
    de: "Host und Pfad dürfen nur Buchstaben, Ziffern und ._~- enthalten. Für andere Adressen den Client ohne Vorlage anlegen",
  };
}

export function parseAppUrl({ urlKind, exampleUrl }: Preset, input: unknown): AppUrl {
  const given = typeof input === "string" ? input.trim() : "";
  if (!URL.canParse(given) || unprintable.test(given)) {
    throw InputError.at("url", {
      en: `Give the app's full address, such as ${exampleUrl}`,
      de: `Bitte die vollständige Adresse der App angeben, etwa ${exampleUrl}`,
    });
  }
  // A redirect URI is matched as text, so it stays as typed.
  const problem = urlKind === "base" ? problemWithBase(given, exampleUrl) : redirectUriFault(given);
  if (problem) throw InputError.at("url", problem);
  const { origin, pathname } = new URL(given);
  const basePath = pathname.replace(/\/+$/, "");
  const url = urlKind === "base" ? origin + basePath : given;
  return { url, encodedUrl: encodeURIComponent(url), origin, basePath, path: basePath || "/" };
}
