import type { Verification } from "../keys/signer.js";
import type { ProtocolParts } from "./parts.js";

export interface Hint {
  iss: string;
  sub: string;
  aud: string;
  sid?: string;
}

/** An ID token that this server issued, however long ago: an expired hint is valid. */
export async function readHint(parts: ProtocolParts, token: string, clientId?: string): Promise<Verification<Hint>> {
  const verified = await parts.signer.verify<Hint>("id", token);
  if ("fault" in verified) return verified;
  const { iss, aud } = verified.claims;
  if (iss !== parts.settings.issuer) return { fault: `It was issued while the issuer was ${iss}` };
  return (clientId ?? aud) === aud
    ? verified
    : { fault: `It was issued to ${aud}, which is not the client that sent it` };
}
