import { requestedResources } from "../resources.js";
import { machineScopes } from "../scope-rules.js";
import { tokensForClient } from "../tokens.js";
import type { Grant } from "./grant.js";

/** RFC 6749 §4.4: a token for the client itself. The registry gives this grant type to no public client. */
export const clientCredentialsGrant: Grant = (parts, { client, params }) =>
  tokensForClient(parts, client, {
    scopes: machineScopes(client, params.get("scope")),
    resources: requestedResources(client, params.all("resource")),
  });
