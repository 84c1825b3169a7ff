import type { Text } from "../config/language.js";
import { isLoopbackHost, isProtectedUrl } from "../config/loopback.js";

/** Schemes that run code, read the user's files or leave the network unprotected, rather than open an app. */
const FORBIDDEN_SCHEME =
  /^(javascript|jscript|vbscript|livescript|data|file|filesystem|blob|about|view-source|jar|resource|chrome|ftps?|sftp|smb|wss?|mailto|tel|sms|urn|intent):$/;

const LONGEST_URI = 2000;

function shapeFault(uri: string): Text | undefined {
  if (uri.length > LONGEST_URI) return { en: "is longer than 2,000 characters", de: "ist länger als 2.000 Zeichen" };
  if (/[\s\p{C}\\<>"]/u.test(uri)) {
    return {
      en: 'has a space, a control character or one of \\ < > "',
      de: 'enthält ein Leerzeichen, ein Steuerzeichen oder eines von \\ < > "',
    };
  }
  if (uri.includes("*"))
    return {
      en: "has a wildcard; list each address",
      de: "enthält einen Platzhalter; bitte jede Adresse einzeln angeben",
    };
  if (uri.includes("#")) return { en: "has a fragment (#)", de: "enthält ein Fragment (#)" };
  // "localhost:3000/cb" would parse, with "localhost" as its scheme.
  if (!URL.canParse(uri) || /^[^:]*:\d+(\/|$)/.test(uri) || /^https?:(?!\/\/[^/])/i.test(uri)) {
    return { en: "is not absolute; start it with https://", de: "ist nicht absolut; bitte mit https:// beginnen" };
  }
  if (/^[^:]+:\/\/[^/?]*@/.test(uri)) return { en: "has a user part (@)", de: "enthält einen Benutzernamen (@)" };
  return undefined;
}

const needsHttps: Text = {
  en: "must be https; http is only for localhost and loopback addresses",
  de: "muss https verwenden; http ist nur für localhost und Loopback-Adressen erlaubt",
};

function about(uri: string, fault: Text | undefined): Text | undefined {
  const shown = JSON.stringify(uri.slice(0, 200));
  return fault && { en: `${shown} ${fault.en}`, de: `${shown} ${fault.de}` };
}

function redirectSchemeFault(url: URL): Text | undefined {
  if (url.protocol === "http:" && !isProtectedUrl(url)) return needsHttps;
  if (!FORBIDDEN_SCHEME.test(url.protocol)) return undefined;
  return {
    en: `has the scheme ${url.protocol}, which is not allowed`,
    de: `hat das unzulässige Schema ${url.protocol}`,
  };
}

export function redirectUriFault(uri: string): Text | undefined {
  return about(uri, shapeFault(uri) ?? redirectSchemeFault(new URL(uri)));
}

/** An address that Portico itself posts to. */
export function backchannelUriFault(uri: string): Text | undefined {
  return about(uri, shapeFault(uri) ?? (isProtectedUrl(new URL(uri)) ? undefined : needsHttps));
}

/** RFC 8707 §2. A resource is only a name, so any scheme will do. */
export function resourceFault(uri: string): Text | undefined {
  return about(uri, shapeFault(uri));
}

function withoutLoopbackPort(uri: string): string | undefined {
  const [, host = "", port = "0", rest = ""] = /^http:\/\/(\[::1\]|[^/:?]+)(?::(\d{1,5}))?([/?].*)?$/.exec(uri) ?? [];
  return isLoopbackHost(host) && Number(port) <= 65_535 ? `http://${host}${rest}` : undefined;
}

/** Exact, except that a native app listens on whichever loopback port is free (RFC 8252 §7.3). */
export function isRegistered(
  uri: string,
  registered: readonly string[],
  { confidential }: { confidential: boolean },
): boolean {
  if (registered.includes(uri)) return true;
  const portless = confidential ? undefined : withoutLoopbackPort(uri);
  return portless !== undefined && registered.some((candidate) => withoutLoopbackPort(candidate) === portless);
}

function canonicalResource(uri: string): string {
  // Parsing a host that is not ASCII takes quadratic time.
  if (uri.length > LONGEST_URI) return uri;
  return URL.canParse(uri) && /^[^\s\p{C}\\]+$/u.test(uri) ? new URL(uri).href : uri;
}

/** The registered spelling of a resource. `https://api.example/` and `https://api.example` are one (RFC 3986 §6.2.3). */
export function registeredResource(uri: string, registered: readonly string[]): string | undefined {
  if (registered.includes(uri)) return uri;
  const canonical = canonicalResource(uri);
  return registered.find((candidate) => canonicalResource(candidate) === canonical);
}
