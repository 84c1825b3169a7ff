import type { Context } from "hono";

/** A `return_to` value, if appending it to the issuer can lead nowhere but to Portico. */
export function localPath(given: string | undefined): string | undefined {
  return given && /^(\/|(\/[\w~-]+)+\/?)(\?[\w.~%&=+*!'()-]*)?$/.test(given) ? given : undefined;
}

/** Appends to the text of an address, which `URL` would rewrite when it has an app's own scheme. */
export function withQuery(address: string, values: Record<string, string | undefined>): string {
  const pairs: string[] = [];
  for (const [name, value] of Object.entries(values)) {
    if (value !== undefined) pairs.push(`${name}=${encodeURIComponent(value)}`);
  }
  if (pairs.length === 0) return address;
  return address + (!address.includes("?") ? "?" : /[?&]$/.test(address) ? "" : "&") + pairs.join("&");
}

/** RFC 9700 §4.12: after a form, only 303 keeps the browser from sending the form again. */
export function redirect(c: Context, location: string): Response {
  const ascii = location.replace(/[^!-~]+/gu, (text) => encodeURIComponent(text));
  return c.body(null, c.req.method === "POST" ? 303 : 302, { Location: ascii, "Cache-Control": "no-store" });
}
