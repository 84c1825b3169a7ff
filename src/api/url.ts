/** The path and the query of a request's URL, undecoded. `new URL()` would cost more than the rest of routing. */
export function splitUrl(url: string): { path: string; search: string } {
  const start = url.indexOf("/", url.indexOf("//") + 2);
  const fragment = url.indexOf("#", start);
  const target = url.slice(start, fragment < 0 ? undefined : fragment);
  const question = target.indexOf("?");
  if (question < 0) return { path: target, search: "" };
  return { path: target.slice(0, question), search: target.slice(question + 1) };
}

/** `undefined` if the escapes are not UTF-8. */
export function percentDecoded(text: string): string | undefined {
  if (!text.includes("%")) return text;
  try {
    return decodeURIComponent(text);
  } catch {
    return undefined;
  }
}
