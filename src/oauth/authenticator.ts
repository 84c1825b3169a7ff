import { type Authenticator, bearerAuthenticator, invalidToken, issuerUnavailable } from "../api/authenticator.js";
import { registeredResource } from "../clients/addresses.js";
import { UnavailableError } from "../config/errors.js";
import { audiencesOf, inspectAccessToken } from "./access-tokens.js";
import type { Explanation, Trace } from "./errors.js";
import type { ProtocolParts } from "./parts.js";

/** For an API in this process. It asks the database about each token, so it sees a revocation at once. */
export function inProcessAuthenticator(parts: ProtocolParts, audience: string = parts.settings.issuer): Authenticator {
  return bearerAuthenticator(async (presented) => {
    const trace: Trace = {};
    const refuse = ({ cause, mend }: Explanation): ReturnType<typeof invalidToken> => {
      const summary = "Invalid or expired access token";
      const reference = parts.activity.refusal({ action: "invalid_token", summary, cause, mend, ...trace });
      return invalidToken(`${summary} (reference ${reference})`);
    };
    try {
      const token = await inspectAccessToken(parts, presented, trace);
      if ("fault" in token) return refuse(token.fault);
      const { claims, client, account, scopes } = token;
      if (registeredResource(audience, audiencesOf(claims)) === undefined) {
        const mend = audience === parts.settings.issuer ? "without a resource" : `with resource=${audience}`;
        const cause = `The token is for ${audiencesOf(claims).join(" and ")}, and this API is ${audience}`;
        return refuse({ cause, mend: `The app must ask for a token ${mend}.` });
      }
      return { user: account ? { id: account.sub } : null, client: client.identifier, scopes, claims: { ...claims } };
    } catch (error) {
      if (error instanceof UnavailableError) return issuerUnavailable(error);
      throw error;
    }
  });
}
