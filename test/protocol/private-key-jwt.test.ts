import { randomUUID } from "node:crypto";
import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from "jose";
import { beforeAll, expect, it } from "vitest";
import { epochSeconds, MINUTE } from "../../src/config/clock.js";
import { basic } from "../support/app.js";
import { explained, refused } from "../support/refusals.js";
import { eachDatabase, operator } from "../support/server.js";
import { useSetting } from "./setting.js";

const invalidClient = refused("invalid_client", "Invalid client");
const client_assertion_type = "urn:ietf:params:oauth:client-assertion-type:jwt-bearer";
const grantTypes = ["client_credentials"];

async function keyFor(alg: string) {
  const { publicKey, privateKey } = await generateKeyPair(alg);
  return { alg, privateKey, jwk: await exportJWK(publicKey) };
}

const [key, stranger] = [await keyFor("ES256"), await keyFor("ES256")];

eachDatabase((database) => {
  const given = useSetting({ database });
  const { server } = given;
  const register = (identifier: string, ...keys) =>
    server.addClient({ identifier, grantTypes, jwks: { keys: keys.map(({ jwk }) => jwk) } });
  beforeAll(async () => void (await register("robot", key)));

  const now = () => epochSeconds(server.clock.now());
  const claims = (id = "robot") => ({ iss: id, sub: id, aud: server.issuer, jti: randomUUID(), exp: now() + 60 });
  const assertion = (changes = {}, { alg, privateKey } = key) =>
    new SignJWT({ ...claims(), ...changes }).setProtectedHeader({ alg }).sign(privateKey);
  const send = (client_assertion: string, fields = {}, path = "/oauth/token", headers = {}) =>
    server.post(
      path,
      { grant_type: "client_credentials", client_assertion_type, client_assertion, ...fields },
      headers,
    );

  it("takes an assertion in each algorithm that discovery advertises", async () => {
    const { body } = await server.get("/.well-known/openid-configuration");
    const algorithms = body.token_endpoint_auth_signing_alg_values_supported;
    expect(algorithms).toEqual(expect.arrayContaining(["RS256", "PS256", "ES256"]));
    for (const alg of algorithms) {
      const own = await keyFor(alg);
      await register(alg, own);
      expect((await send(await assertion(claims(alg), own))).status, alg).toBe(200);
    }
  });

  it("takes it at introspection and revocation too", async () => {
    const token = (await send(await assertion())).body.access_token;
    expect((await send(await assertion(), { token }, "/oauth/introspect")).body.active).toBe(true);
    expect((await send(await assertion(), { token }, "/oauth/revoke")).status).toBe(200);
    expect((await send(await assertion(), { token }, "/oauth/introspect")).body.active).toBe(false);
  });

  it("takes the issuer or the token endpoint as audience", async () => {
    for (const aud of [[server.issuer], `${server.issuer}/oauth/token`]) {
      expect((await send(await assertion({ aud }))).status).toBe(200);
    }
  });

  it("takes an expiry with a fraction, as Python's clock gives it", async () => {
    expect((await send(await assertion({ exp: now() + 60.123456 }))).status).toBe(200);
  });

  it("accepts each jti once, also in parallel and after a restart", async () => {
    const once = await assertion();
    const answers = await Promise.all(Array.from({ length: 10 }, () => send(once)));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, ...Array(9).fill(401)]);
    await server.restart();
    expect((await explained(server, await send(once))).cause).toMatch(/jti/);
  });

  it("remembers a jti for as long as its assertion would pass", async () => {
    const once = await assertion();
    await send(once);
    for (let minutes = 0; minutes < 8; minutes++) {
      server.clock.advance(MINUTE);
      await server.sweep();
      expect(await send(once)).toMatchObject(invalidClient);
    }
  });

  it("lets no client use up another's jti", async () => {
    await register("rival", stranger);
    expect((await send(await assertion({ ...claims("rival"), jti: "1" }, stranger))).status).toBe(200);
    expect((await send(await assertion({ jti: "1" }))).status).toBe(200);
  });

  it.each([
    ["another audience", () => ({ aud: "https://other.example" }), /aud/],
    ["a second audience", () => ({ aud: [server.issuer, "https://other.example"] }), /aud/],
    ["no audience", () => ({ aud: undefined }), /aud/],
    ["another issuer", () => ({ iss: "someone" }), /iss/],
    ["no jti", () => ({ jti: undefined }), /jti/],
    ["no expiry", () => ({ exp: undefined }), /exp/],
    ["a past expiry", () => ({ exp: now() - 600 }), /exp/],
    ["an expiry in a year", () => ({ exp: now() + 365 * 86_400 }), /exp/],
    ["a start in the future", () => ({ nbf: now() + 600 }), /nbf/],
  ])("refuses and explains an assertion with %s", async (_, changes, cause) => {
    const answer = await send(await assertion(changes()));
    expect(answer).toMatchObject(invalidClient);
    expect(await explained(server, answer)).toMatchObject({ cause: expect.stringMatching(cause), clientId: "robot" });
  });

  it("refuses another key, no signature, the public key as HMAC secret, and nonsense", async () => {
    const hmac = { alg: "HS256", privateKey: Buffer.from(JSON.stringify(key.jwk)) };
    const unsigned = new UnsecuredJWT(claims()).encode();
    for (const forged of [await assertion({}, stranger), unsigned, await assertion({}, hmac), "a.b.c"]) {
      expect(await send(forged)).toMatchObject(invalidClient);
      expect(await send(forged, { client_id: "robot" })).toMatchObject(invalidClient);
    }
  });

  it("tries each registered key, and forgets one as soon as it is removed", async () => {
    await register("rolling", stranger, key);
    const statusWith = async (signer) => (await send(await assertion(claims("rolling"), signer))).status;
    expect([await statusWith(key), await statusWith(stranger)]).toEqual([200, 200]);
    await server.core.clients.update(operator, "rolling", { jwks: { keys: [key.jwk] } });
    expect([await statusWith(key), await statusWith(stranger)]).toEqual([200, 401]);
  });

  it("stands for no other client, and beside no other credentials", async () => {
    const { identifier, secret } = given.app;
    for (const answer of [
      await send(await assertion(), { client_id: identifier }),
      await send(await assertion(claims(identifier))),
      await send(await assertion(), { client_assertion_type: "urn:example:other" }),
      await send(await assertion(), {}, undefined, basic(identifier, secret)),
    ]) {
      expect(answer.body.error).toMatch(/^invalid_(client|request)$/);
    }
  });

  it("ends a client's secret when it is given keys", async () => {
    const app = await server.addClient({ grantTypes });
    await server.core.clients.update(operator, app.identifier, { jwks: { keys: [key.jwk] } });
    expect(await app.clientCredentials()).toMatchObject(invalidClient);
    expect(await app.with({ secret: "" }).clientCredentials()).toMatchObject(invalidClient);
  });
});
