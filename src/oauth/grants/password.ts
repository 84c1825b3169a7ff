import { SECOND } from "../../config/clock.js";
import { invalidGrant, OAuthError, tooManyRequests } from "../errors.js";
import { admitted, expiryAfterIssue, newGrant, noteSignIn } from "../grant-life.js";
import { requestedResources } from "../resources.js";
import { requestedScopes } from "../scope-rules.js";
import { tokensForUser } from "../tokens.js";
import { type Grant, requiredParameter } from "./grant.js";

const WRONG = "Invalid user name or password";

/** RFC 6749 §4.3, for old apps only: RFC 9700 §2.4 advises against it. */
export const passwordGrant: Grant = async (parts, { c, client, params, trace }) => {
  const { accounts, store, clock, http } = parts;
  if (!accounts.checkPassword) {
    const cause = "The host application keeps the passwords, so Portico cannot check one";
    throw new OAuthError("unsupported_grant_type", "Unsupported grant_type: password", {
      cause,
      mend: "The app must use the authorization code flow.",
    });
  }
  const [username, password] = [requiredParameter(params, "username"), requiredParameter(params, "password")];
  const scopes = requestedScopes(client, params.get("scope"));
  const resources = requestedResources(client, params.all("resource"));
  const address = http.addressOf(c);

  const check = await accounts.checkPassword({ username, password, address });
  if (check.outcome === "throttled") {
    const mend = "Correct the password that the app sends, and wait.";
    throw tooManyRequests("invalid_grant", check.retryAfterSeconds * SECOND, { cause: check.cause, mend });
  }
  trace.sub = check.sub;
  if (check.outcome === "refused") {
    const { cause, mend = "Correct the user name and password that the app sends." } = check;
    throw invalidGrant(WRONG, { cause, mend });
  }

  const now = clock();
  const login = { sub: check.sub, sid: null, authTime: now, amr: ["pwd"] };
  const grant = {
    ...newGrant({ client, login, scopes, resources }, now, expiryAfterIssue(parts, client, now)),
    generation: 1,
  };
  const account = await admitted(parts, client, grant);
  const tokens = await tokensForUser(parts, { client, account, grant, scopes, resources, generation: 1 });
  await store.grants.insert(grant);
  if (!(await check.stillValid())) {
    const because = "the password was changed during the sign-in";
    await store.grants.revoke({ id: grant.id }, because, now);
    throw invalidGrant(WRONG, { cause: `No tokens were issued because ${because}`, mend: "Use the new password." });
  }
  noteSignIn(parts, grant, "the password grant", address);
  return tokens;
};
