import { excerpt, listed } from "../activity/wording.js";
import type { Client } from "../clients/client.js";
import { droppedScopes, userScopes } from "../clients/scopes.js";
import { type Explanation, OAuthError } from "./errors.js";

function invalidScope(detail: string, explanation: Explanation): OAuthError {
  return new OAuthError("invalid_scope", `Invalid scope: ${detail}`, explanation);
}

function named(scopes: readonly string[]): string {
  return excerpt(scopes.join(" "), 200);
}

function split(scope: string | undefined): string[] {
  if (scope?.includes(",")) {
    throw invalidScope(`${excerpt(scope)} has a comma, but scopes are separated by spaces`, {
      mend: "In the app's settings, put spaces between the scopes.",
    });
  }
  return [...new Set(scope?.split(" "))].filter((name) => name !== "" && !droppedScopes.includes(name));
}

function mayAsk(client: Client, scope: string): boolean {
  return scope === "offline_access" || client.scopes.includes(scope);
}

function allowedOnly(client: Client, asked: string[]): string[] {
  const others = asked.filter((scope) => !mayAsk(client, scope));
  if (others.length === 0) return asked;
  if (client.ignoreUnknownScopes) return stillAllowed(client, asked);
  throw invalidScope(named(others), {
    cause: `The app asked for ${named(others)}, and the scopes of ${client.identifier} are: ${listed(client.scopes)}`,
    mend: "Add it to the client's scopes, stop the app from asking for it, or let the client ignore unknown scopes.",
  });
}

function withImplied(client: Client, scopes: string[]): string[] {
  return scopes.includes("openid") ? [...new Set([...scopes, ...client.impliedScopes])] : scopes;
}

/** What was granted, less what the client has lost since. */
export function stillAllowed(client: Client, granted: readonly string[]): string[] {
  return granted.filter((scope) => mayAsk(client, scope));
}

/** The scopes that a user is asked to grant. */
export function requestedScopes(client: Client, scope: string | undefined): string[] {
  return withImplied(client, allowedOnly(client, split(scope)));
}

function isUserScope(scope: string): boolean {
  return (userScopes as readonly string[]).includes(scope);
}

/** RFC 6749 §3.3 lets the server choose a default: the client's API scopes. `admin` must be asked for. */
export function machineScopes(client: Client, scope: string | undefined): string[] {
  if (scope === undefined) return client.scopes.filter((name) => !isUserScope(name) && name !== "admin");
  const asked = split(scope);
  const personal = asked.filter(isUserScope);
  if (personal.length > 0 && !client.ignoreUnknownScopes) {
    throw invalidScope(`${named(personal)} needs a user, and the client_credentials grant has none`, {
      mend: "The app must ask only for API scopes, or for none.",
    });
  }
  return allowedOnly(client, asked).filter((name) => !isUserScope(name));
}

/** RFC 6749 §6: a refresh may ask for less than was granted, never for more. */
export function narrowedScopes(client: Client, granted: readonly string[], scope: string | undefined): string[] {
  if (scope === undefined) return stillAllowed(client, granted);
  const asked = split(scope);
  const ignored = (name: string): boolean => client.ignoreUnknownScopes && !mayAsk(client, name);
  const more = asked.filter((name) => !granted.includes(name) && !ignored(name));
  if (more.length > 0) {
    throw invalidScope(`${named(more)} was not granted`, {
      cause: `The refresh asked for ${named(more)}, and the user granted: ${listed(granted)}`,
      mend: "The app must leave out scope when it refreshes, or send the user through a new sign-in.",
    });
  }
  return stillAllowed(client, withImplied(client, asked)).filter((name) => granted.includes(name));
}
