import { duration } from "../../activity/wording.js";
import { SECOND } from "../../config/clock.js";
import { sha256 } from "../../keys/secrets.js";
import type { DeviceCodeRow } from "../../store/device-codes.js";
import { denied, type Explanation, invalidGrant, OAuthError, StillPending } from "../errors.js";
import type { ProtocolParts } from "../parts.js";
import { type Grant, requiredParameter } from "./grant.js";
import { redeem } from "./redemption.js";

/** A poll that left on time may arrive early, after one that was held up. */
const JITTER = SECOND / 2;
const START_AGAIN = "The device must ask for a new code.";

function refuse(explanation: Explanation): OAuthError {
  return invalidGrant("Invalid or expired code", explanation);
}

/** RFC 8628 §3.5. */
async function keepWaiting({ store, clock }: ProtocolParts, row: DeviceCodeRow): Promise<never> {
  const now = clock();
  const early = now - row.polledAt < row.intervalSeconds * SECOND - JITTER;
  const intervalSeconds = row.intervalSeconds + (early ? 5 : 0);
  await store.deviceCodes.notePoll(row.deviceCodeHash, { polledAt: now, intervalSeconds });
  if (!early) throw new StillPending();
  throw new OAuthError("slow_down", `Wait ${intervalSeconds} s between requests`, {
    cause: `The device asked again after ${duration(now - row.polledAt)}, and its interval was ${row.intervalSeconds} s`,
    mend: "The device must wait for the interval, and for 5 s more after each slow_down.",
  });
}

/** RFC 8628 §3.4. */
export const deviceCodeGrant: Grant = async (parts, request) => {
  const { client, params, trace } = request;
  const row = await parts.store.deviceCodes.find({ deviceCodeHash: sha256(requiredParameter(params, "device_code")) });
  if (!row) throw refuse({ cause: "There is no such device code, or it expired over an hour ago", mend: START_AGAIN });
  if (row.clientId !== client.identifier) {
    throw refuse({
      cause: `The code was issued to ${row.clientId}, and ${client.identifier} sent it`,
      mend: START_AGAIN,
    });
  }
  const overdue = parts.clock() - row.expiresAt;
  if (overdue >= 0) {
    const cause = `The code had expired ${duration(overdue)} earlier`;
    throw new OAuthError("expired_token", "Invalid or expired code", { cause, mend: START_AGAIN });
  }
  if (row.decision === null) return keepWaiting(parts, row);
  if (row.decision === "denied")
    throw new OAuthError("access_denied", "The user denied the request", { mend: START_AGAIN });
  if (row.decision === "not-admitted") {
    const cause = "The user who entered the code is in none of the client's required regions";
    throw denied("access_denied", { reason: "region", cause, mend: "See the refusal that the user was shown." });
  }
  const grant = await parts.store.grants.find(row.grantId ?? "");
  if (!grant) throw refuse({ cause: "The code's grant no longer exists", mend: START_AGAIN });
  trace.sub = grant.sub;
  return redeem(parts, request, { grant, refuse });
};
