import { verify } from "node:crypto";

/** Verifying every signature would take the generator longer than signing takes some servers. */
const VERIFY_EVERY = 101;
let checkedTokens = 0;

export function expect(holds, what, response) {
  if (!holds)
    throw new Error(`Expected ${what}${response ? `, got ${response.status} ${response.body.slice(0, 300)}` : ""}`);
}

export function jsonOf(response) {
  expect(response.status === 200, "status 200", response);
  return JSON.parse(response.body);
}

function decoded(part) {
  return JSON.parse(Buffer.from(part, "base64url").toString());
}

/** Every token must have the form of a JWT. Of a sample, the signature, the algorithm and these claims are checked. */
export function checkJwt({ publicKeys }, token, alg, claims) {
  const parts = token?.split(".");
  expect(parts?.length === 3, "a JWT");
  if (checkedTokens++ % VERIFY_EVERY !== 0) return;
  const [header, payload, signature] = parts;
  const signedWith = (key) =>
    key.asymmetricKeyType === (alg === "RS256" ? "rsa" : "ec") &&
    verify(
      "sha256",
      Buffer.from(`${header}.${payload}`),
      { key, dsaEncoding: "ieee-p1363" },
      Buffer.from(signature, "base64url"),
    );
  expect(decoded(header).alg === alg && publicKeys.some(signedWith), `a valid ${alg} signature`);
  const found = decoded(payload);
  expect(found.exp > Date.now() / 1000, "a token that has not expired");
  for (const [name, value] of Object.entries(claims)) expect([found[name]].flat().includes(value), `${name} ${value}`);
}

/** The answer to a code or a refresh token. It gives the tokens. */
export function userTokensOf(system, response, sub) {
  const tokens = jsonOf(response);
  checkJwt(system, tokens.access_token, system.alg, { sub });
  checkJwt(system, tokens.id_token, "RS256", { sub, aud: "bench", email: `${sub}@example.org` });
  expect(typeof tokens.refresh_token === "string", "a refresh token");
  return tokens;
}
