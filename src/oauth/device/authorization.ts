import { addressBucket } from "../../api/client-address.js";
import { SECOND } from "../../config/clock.js";
import { randomToken, sha256 } from "../../keys/secrets.js";
import type { ClientAuthentication } from "../client-auth/client-authentication.js";
import { grantTypeNotAllowed, tooManyRequests } from "../errors.js";
import { type JsonHandler, json } from "../json-endpoint.js";
import type { ProtocolParts } from "../parts.js";
import { paths } from "../paths.js";
import { requestedResources } from "../resources.js";
import { requestedScopes } from "../scope-rules.js";
import { newUserCode, userCodeHash } from "./user-code.js";

const INTERVAL_SECONDS = 5;
const MOST_PER_ADDRESS = 100;
const MOST_PER_CLIENT = 10_000;

/** Anyone can pose as a public client, and each code is a row. */
async function refuseFlood(
  { store, clock, settings }: ProtocolParts,
  clientId: string,
  address: string,
): Promise<void> {
  const now = clock();
  for (const [id, limit, from] of [
    [`device codes from ${addressBucket(address)}`, MOST_PER_ADDRESS, "from this address"],
    [`device codes for ${clientId}`, MOST_PER_CLIENT, "for this client"],
  ] as const) {
    const { count, expiresAt } = await store.counters.increment(
      id,
      now,
      now + settings.deviceCodeLifetimeSeconds * SECOND,
    );
    if (count <= limit) continue;
    throw tooManyRequests("slow_down", expiresAt - now, {
      cause: `More than ${limit} device codes were asked for ${from} within a code's lifetime`,
      mend: "Wait. If everyone seems to come from one address, set PORTICO_TRUSTED_PROXIES.",
    });
  }
}

/** RFC 8628 §3.1 and §3.2. */
export function deviceAuthorizationEndpoint(parts: ProtocolParts, authentication: ClientAuthentication): JsonHandler {
  const { settings, store, clock, sealer, http } = parts;
  return async (c, trace) => {
    const { client, params } = await authentication.ofRequest(c, trace);
    const { identifier, grantTypes } = client;
    if (!grantTypes.includes("device_code")) throw grantTypeNotAllowed(identifier, "device_code", grantTypes);
    const deviceCode = randomToken();
    const row = {
      deviceCodeHash: sha256(deviceCode),
      clientId: identifier,
      scope: requestedScopes(client, params.get("scope")).join(" "),
      resources: requestedResources(client, params.all("resource")).join(" "),
      decision: null,
      grantId: null,
      intervalSeconds: INTERVAL_SECONDS,
      polledAt: 0,
      expiresAt: clock() + settings.deviceCodeLifetimeSeconds * SECOND,
    };
    await refuseFlood(parts, identifier, http.addressOf(c));
    let userCode = newUserCode();
    while (!(await store.deviceCodes.insert({ ...row, userCodeHash: userCodeHash(sealer, userCode) })))
      userCode = newUserCode();
    const page = settings.issuer + paths.deviceVerification;
    return json({
      device_code: deviceCode,
      user_code: userCode,
      verification_uri: page,
      verification_uri_complete: `${page}?user_code=${userCode}`,
      expires_in: settings.deviceCodeLifetimeSeconds,
      interval: INTERVAL_SECONDS,
    });
  };
}
