import type { Verification } from "../keys/signer.js";
import type { ProtocolParts } from "./parts.js";

interface Hint {
  iss: string;
  sub: string;
  aud: string;
  sid?: string;
}

const SHORT_HINT = "short hint";

/**
 * What stands for a posted hint in a redirect to ourselves. An ID token with many groups would not fit into a URL, and
 * its claims do not belong there.
 */
export async function shortHint(
  { signer, sealer }: ProtocolParts,
  token: string | undefined,
): Promise<string | undefined> {
  if (token === undefined) return undefined;
  const verified = await signer.verify<Hint>("id", token);
  // Its header is enough to have it refused again.
  if ("fault" in verified) return token.slice(0, 200).replace(/[^\w.-]/g, "_");
  const { iss, sub, aud, sid } = verified.claims;
  return sealer.seal(SHORT_HINT, { iss, sub, aud, sid } satisfies Hint);
}

/** An ID token that this server issued, however long ago: an expired hint is valid. */
export async function readHint(parts: ProtocolParts, token: string, clientId?: string): Promise<Verification<Hint>> {
  const short = parts.sealer.open<Hint>(SHORT_HINT, token);
  const verified = short ? { claims: short } : await parts.signer.verify<Hint>("id", token);
  if ("fault" in verified) return verified;
  const { iss, aud } = verified.claims;
  if (iss !== parts.settings.issuer) return { fault: `It was issued while the issuer was ${iss}` };
  return (clientId ?? aud) === aud
    ? verified
    : { fault: `It was issued to ${aud}, which is not the client that sent it` };
}
