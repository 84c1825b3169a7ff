import type { Claims, IssuerOptions } from "./claims.js";

export function timeoutOf({ timeoutSeconds = 5 }: IssuerOptions): number {
  return Math.ceil(timeoutSeconds * 1000);
}

/** Asks the issuer, and throws unless it answers 200 with a JSON object. */
export async function askIssuer(url: URL, options: IssuerOptions, init: RequestInit = {}): Promise<Claims> {
  const response = await fetch(url, { ...init, redirect: "error", signal: AbortSignal.timeout(timeoutOf(options)) });
  const text = await response.text();
  if (response.status !== 200) throw new Error(`${url} answered ${response.status}`);
  const answer: unknown = JSON.parse(text);
  if (typeof answer !== "object" || answer === null) throw new Error(`${url} did not answer with a JSON object`);
  return answer as Claims;
}

/** An endpoint's URL: the given one, or the one in the issuer's metadata, looked up on first need. */
export function endpointFinder(name: string, given: string | undefined, options: IssuerOptions): () => Promise<URL> {
  const start = given ?? options.issuer;
  if (!URL.canParse(start)) throw new Error(`An authenticator cannot reach "${start}": it is not a URL`);
  let found = given ? Promise.resolve(new URL(given)) : undefined;
  return () => {
    found ??= discover(name, options).catch((error: unknown) => {
      found = undefined;
      throw error;
    });
    return found;
  };
}

async function discover(name: string, options: IssuerOptions): Promise<URL> {
  const { origin, pathname } = new URL(options.issuer);
  const path = pathname.replace(/\/$/, "");
  const metadata = await askIssuer(new URL(`${origin}${path}/.well-known/openid-configuration`), options).catch(() =>
    askIssuer(new URL(`${origin}/.well-known/oauth-authorization-server${path}`), options),
  );
  // RFC 8414 §3.3
  if (metadata.issuer !== options.issuer) {
    throw new Error(`The metadata of ${options.issuer} names another issuer: ${metadata.issuer}`);
  }
  const url = metadata[name];
  if (typeof url !== "string") throw new Error(`The metadata of ${options.issuer} has no ${name}`);
  return new URL(url);
}
