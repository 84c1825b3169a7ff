import { excerpt, listed } from "../activity/wording.js";
import { registeredResource } from "../clients/addresses.js";
import type { Client } from "../clients/client.js";
import { type Explanation, OAuthError } from "./errors.js";

function pick(asked: readonly string[], among: readonly string[], explain: (uri: string) => Explanation): string[] {
  const picked = asked.map((uri) => {
    const found = registeredResource(uri, among);
    const shown = excerpt(uri, 200);
    if (found === undefined) throw new OAuthError("invalid_target", `Invalid resource: ${shown}`, explain(shown));
    return found;
  });
  return picked.length > 1 ? [...new Set(picked)] : picked;
}

/** RFC 8707 §2, in their registered spelling. With none, a token's audience is the issuer. */
export function requestedResources(client: Client, asked: readonly string[]): string[] {
  return pick(asked, client.resources, (uri) => ({
    cause: `A token for ${uri} was asked for, and the resources of ${client.identifier} are: ${listed(client.resources)}`,
    mend: "Add it to the client's resources.",
  }));
}

/** RFC 8707 §2.2: the token endpoint may pick among the granted resources, if the client still has them. */
export function narrowedResources(client: Client, granted: readonly string[], asked: readonly string[]): string[] {
  const picked = pick(asked, granted, (uri) => ({
    cause: `The app asked for ${uri}, and the resources of the sign-in were: ${listed(granted)}`,
    mend: "The app must name the resource in its authorization request too.",
  }));
  return requestedResources(client, picked.length > 0 ? picked : granted);
}
