import { excerpt } from "../activity/wording.js";

const withoutSlash = (path: string): string => path.replace(/\/$/, "");

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function textDifference(part: string, one: string, other: string): string | undefined {
  if (one === other) return undefined;
  if (one.toLowerCase() === other.toLowerCase()) return `the letter case of the ${part}`;
  return decoded(one) === decoded(other) ? `the percent-encoding of the ${part}` : `the ${part}`;
}

/** Splits as RFC 3986 appendix B does. `URL` would smooth over the very differences that are looked for. */
function partsOf(uri: string): Record<"scheme" | "host" | "port" | "path" | "query" | "fragment", string> {
  const [, scheme = "", authority = "", path = "", query = "", fragment = ""] =
    /^(?:([^:/?#]+):)?(?:\/\/([^/?#]*))?([^?#]*)(\?[^#]*)?(#.*)?$/s.exec(uri) ?? [];
  const port = /:\d{0,5}$/.exec(authority)?.[0] ?? "";
  return { scheme, host: authority.slice(0, authority.length - port.length), port, path, query, fragment };
}

function differences(sent: string, registered: string): string[] {
  if (sent.trim() === registered) return ["spaces at the start or end"];
  if (!sent.includes(":") && decoded(sent) === registered) return ["percent-encoding: the app encoded it once more"];
  const [a, b] = [partsOf(sent), partsOf(registered)];
  const onlySlash = a.path !== b.path && withoutSlash(a.path) === withoutSlash(b.path);
  const onlyWww = a.host === `www.${b.host}` || b.host === `www.${a.host}`;
  return [
    a.scheme !== b.scheme && `the scheme (${excerpt(a.scheme, 20) || "none"}, not ${b.scheme})`,
    onlyWww ? 'the "www."' : textDifference("host", a.host, b.host),
    a.port !== b.port && "the port",
    onlySlash ? "the trailing slash" : textDifference("path", a.path, b.path),
    textDifference("query", a.query, b.query),
    a.fragment !== b.fragment && "the fragment",
  ].filter((difference) => typeof difference === "string");
}

function sharedStart(one: string, other: string): number {
  let length = 0;
  while (length < one.length && one[length] === other[length]) length++;
  return length;
}

/** Some apps send the whole address of their callback page, with the unspent code in it. */
function withoutTokens(uri: string): string {
  return uri.replace(/[\w-]{40,}/g, "…");
}

/** "The app sent … and … is registered: they differ by the trailing slash", for the nearest of the addresses. */
export function uriDifference(given: string, expected: readonly string[], role = "is registered"): string {
  const sent = excerpt(given, 500);
  const [nearest] = expected
    .map((uri) => ({ uri, found: differences(sent, uri), shared: sharedStart(sent, uri) }))
    .sort((one, other) => one.found.length - other.found.length || other.shared - one.shared);
  if (!nearest) return `The app sent ${withoutTokens(sent)} and none ${role}`;
  const by = nearest.found.join(" and ") || "their spelling";
  return `The app sent ${withoutTokens(sent)} and ${nearest.uri} ${role}: they differ by ${by}`;
}
