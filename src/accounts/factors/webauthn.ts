import {
  type AuthenticationResponseJSON,
  type RegistrationResponseJSON,
  verifyAuthenticationResponse,
  verifyRegistrationResponse,
} from "@simplewebauthn/server";
import { decodeAttestationObject, decodeClientDataJSON, isoCBOR } from "@simplewebauthn/server/helpers";
import * as z from "zod";
import type { PasskeyRow } from "../../store/factors.js";

export interface Expectation {
  expectedChallenge: string;
  expectedOrigin: string;
  expectedRPID: string;
}

const base64url = z.string().regex(/^[\w-]*$/);

/** The browser's answer, as far as it is read before the library checks it. */
const answerSchema = z.looseObject({
  id: base64url.min(1).max(1400),
  response: z.looseObject({
    clientDataJSON: base64url,
    attestationObject: base64url.optional(),
    userHandle: base64url.nullish(),
    transports: z
      .array(z.string().regex(/^[a-z-]{1,20}$/))
      .max(10)
      .optional(),
  }),
});

export type Answer = z.output<typeof answerSchema> & { challenge: string };

export function readAnswer(json: string): Answer | undefined {
  try {
    const answer = answerSchema.parse(JSON.parse(json));
    return { ...answer, challenge: z.string().parse(decodeClientDataJSON(answer.response.clientDataJSON).challenge) };
  } catch {
    return undefined;
  }
}

/** Portico asks for no attestation. Checking one that came anyway would fetch addresses named in its certificates. */
function withoutAttestation(attestationObject: string): string {
  const authData = decodeAttestationObject(new Uint8Array(Buffer.from(attestationObject, "base64url"))).get("authData");
  const plain = new Map<string, string | Uint8Array | Map<string, string>>([
    ["fmt", "none"],
    ["attStmt", new Map()],
    ["authData", authData],
  ]);
  return Buffer.from(isoCBOR.encode(plain)).toString("base64url");
}

/** RFC 8176: a passkey that can be synced is a key in software. */
function methodOf(deviceType: string): string {
  return deviceType === "multiDevice" ? "swk" : "hwk";
}

/** Throws unless the answer is a new passkey whose user was verified. */
export async function checkCreation(
  answer: Answer,
  expectation: Expectation,
): Promise<{ key: Pick<PasskeyRow, "credentialId" | "publicKey" | "counter" | "transports">; method: string }> {
  const attestationObject = withoutAttestation(answer.response.attestationObject ?? "");
  const response = {
    ...answer,
    response: { ...answer.response, attestationObject },
  } as unknown as RegistrationResponseJSON;
  const { registrationInfo } = await verifyRegistrationResponse({
    response,
    ...expectation,
    requireUserVerification: true,
  });
  if (registrationInfo?.credential.id !== answer.id)
    throw new Error("The credential does not have the id that was named");
  const { publicKey, counter } = registrationInfo.credential;
  const transports = answer.response.transports?.join(" ") ?? "";
  return {
    key: { credentialId: answer.id, publicKey: Buffer.from(publicKey).toString("base64url"), counter, transports },
    method: methodOf(registrationInfo.credentialDeviceType),
  };
}

/** Throws unless this passkey signed the challenge, and verified its user. */
export async function checkSignature(
  answer: Answer,
  expectation: Expectation,
  { credentialId, publicKey, counter }: PasskeyRow,
): Promise<{ counter: number; method: string }> {
  const { verified, authenticationInfo } = await verifyAuthenticationResponse({
    response: answer as unknown as AuthenticationResponseJSON,
    credential: { id: credentialId, publicKey: new Uint8Array(Buffer.from(publicKey, "base64url")), counter },
    ...expectation,
    requireUserVerification: true,
  });
  if (!verified) throw new Error("The signature is wrong");
  return { counter: authenticationInfo.newCounter, method: methodOf(authenticationInfo.credentialDeviceType) };
}
