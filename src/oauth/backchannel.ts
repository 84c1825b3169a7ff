import { randomUUID } from "node:crypto";
import type { LogoutNotice } from "../clients/access.js";
import { epochSeconds, SECOND } from "../config/clock.js";
import { messageOf } from "../config/errors.js";
import { FinalRefusal } from "../outbox/outbox.js";
import type { ProtocolParts } from "./parts.js";

const TIME_LIMIT = 5 * SECOND;
const TOKEN_LIFETIME_SECONDS = 120;

/** OpenID Connect Back-Channel Logout §2.4 and §2.5. Each attempt signs a new token, and throws if it fails. */
export async function deliverLogout(parts: ProtocolParts, { clientId, sub, sid }: LogoutNotice): Promise<void> {
  const uri = (await parts.clients.find(clientId))?.backchannelLogoutUri;
  if (!uri) throw new FinalRefusal("The client no longer has a back-channel logout URI");
  const iat = epochSeconds(parts.clock());
  const logout_token = await parts.signer.sign("logout", "RS256", {
    iss: parts.settings.issuer,
    aud: clientId,
    iat,
    exp: iat + TOKEN_LIFETIME_SECONDS,
    jti: randomUUID(),
    sub,
    sid: sid ?? undefined,
    events: { "http://schemas.openid.net/event/backchannel-logout": {} },
  });
  const signal = AbortSignal.timeout(TIME_LIMIT);
  const response = await fetch(uri, {
    method: "POST",
    // Without the charset that fetch would add, which some receivers do not expect.
    headers: { "Content-Type": "application/x-www-form-urlencoded" },
    body: `logout_token=${logout_token}`,
    redirect: "manual",
    signal,
  }).catch((error: Error) => {
    const fault = signal.aborted ? `no answer within ${TIME_LIMIT / SECOND} s` : messageOf(error.cause ?? error);
    throw new Error(`${uri} could not be reached: ${fault}`);
  });
  await response.body?.cancel();
  if (response.ok) return;
  // §2.5 and §2.8: this is the app's verdict. A late repeat could end a session that the user has begun since.
  if (response.status === 400) {
    const mend = "Some apps answer so when the session has already ended. If it has not, see the app's log.";
    throw new FinalRefusal(`${uri} answered 400`, mend);
  }
  const redirected = response.status >= 300 && response.status < 400;
  throw new Error(`${uri} answered ${response.status}${redirected ? ", and redirects are not followed" : ""}`);
}
