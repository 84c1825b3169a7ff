import { formDecoded, type Params } from "../../http/params.js";
import { invalidClient, invalidRequest, type OAuthError } from "../errors.js";

const JWT_BEARER = "urn:ietf:params:oauth:client-assertion-type:jwt-bearer";

export interface Credentials {
  clientId?: string;
  /** The readings of the one secret that was sent. */
  secrets: string[];
  assertion?: string;
}

/** RFC 6749 §2.3.1 wants both halves form-encoded. Many apps send them raw, so both readings are tried. */
function basicCredentials(header: string | undefined): Credentials | undefined {
  if (!header || !/^basic( |$)/i.test(header)) return undefined;
  const encoded = header.slice("basic".length).trim();
  const pair = /^[\w+/-]+=*$/.test(encoded) ? Buffer.from(encoded, "base64").toString() : "";
  const colon = pair.indexOf(":");
  if (colon < 0) {
    const mend = "The app must send base64 of the client id, a colon and the secret.";
    throw invalidClient({ mend }, "Invalid client: the Basic header is malformed");
  }
  const [id, raw] = [pair.slice(0, colon), pair.slice(colon + 1)];
  const decoded = formDecoded(raw) ?? raw;
  return { clientId: formDecoded(id) ?? id, secrets: raw === "" ? [] : decoded === raw ? [raw] : [decoded, raw] };
}

function disagreement(name: string): OAuthError {
  const mend = "The app must send its credentials once, or the same in both places.";
  return invalidClient({ mend }, `Invalid client: the Basic header and the body differ in ${name}`);
}

export function readCredentials(authorization: string | undefined, params: Params): Credentials {
  const basic = basicCredentials(authorization);
  const [clientId, secret] = [params.get("client_id"), params.get("client_secret")];
  if (basic && clientId !== undefined && clientId !== basic.clientId) throw disagreement("client_id");
  if (basic && secret !== undefined && !basic.secrets.includes(secret)) throw disagreement("client_secret");
  const secrets = secret === undefined ? (basic?.secrets ?? []) : [secret];

  const [assertion, type] = [params.get("client_assertion"), params.get("client_assertion_type")];
  if (assertion !== undefined || type !== undefined) {
    if (assertion === undefined || type !== JWT_BEARER) {
      throw invalidRequest(`client_assertion goes together with client_assertion_type ${JWT_BEARER}`, {
        mend: "The app must send both for private_key_jwt, and otherwise neither.",
      });
    }
    if (secrets.length > 0) {
      throw invalidRequest("A client authenticates by a secret or by an assertion, not by both", {
        mend: "Remove the secret or the key from the app's settings.",
      });
    }
  }
  return { clientId: basic?.clientId ?? clientId, secrets, assertion };
}

export function provesNothing({ secrets, assertion }: Credentials): boolean {
  return secrets.length === 0 && assertion === undefined;
}
