import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { exportJWK, exportSPKI, generateKeyPair, SignJWT, UnsecuredJWT } from "jose";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { introspectionAuthenticator, jwksAuthenticator, z } from "../../src/api/index.js";
import { oneRoute } from "./calling.js";

const audience = "https://api.test";
const pairs = { 1: await generateKeyPair("RS256"), 2: await generateKeyPair("ES256") };
const ALGORITHMS = { 1: "RS256", 2: "ES256" };

/** Somebody else's issuer, on loopback. */
async function foreignIssuer() {
  const state = { kids: ["1"], down: false, introspection: {}, requests: [] };
  const server = createServer(async (request, response) => {
    state.requests.push({ path: request.url, authorization: request.headers.authorization, body: await text(request) });
    const keys = await Promise.all(
      state.kids.map(async (kid) => ({ ...(await exportJWK(pairs[kid].publicKey)), kid })),
    );
    const answer = {
      "/.well-known/oauth-authorization-server": {
        issuer,
        jwks_uri: `${issuer}/keys`,
        introspection_endpoint: `${issuer}/ask`,
      },
      "/keys": { keys },
      "/ask": state.introspection,
    }[request.url];
    if (state.down) response.destroy();
    else response.writeHead(answer ? 200 : 404).end(JSON.stringify(answer));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const issuer = `http://127.0.0.1:${server.address().port}`;
  const claims = {
    iss: issuer,
    aud: audience,
    sub: "ada",
    client_id: "app",
    scope: "read write",
    exp: Math.floor(Date.now() / 1000) + 60,
  };
  const sign = (changes, { kid = "1", key = pairs[kid].privateKey, ...header } = {}) =>
    new SignJWT({ ...claims, ...changes })
      .setProtectedHeader({ alg: ALGORITHMS[kid], typ: "at+jwt", kid, ...header })
      .sign(key);
  return { issuer, state, claims, sign };
}

function guardedBy(authenticator) {
  const result = ({ user, client, scopes }) => ({ user, client, scopes });
  const { call } = oneRoute(
    { access: "required", machinesMayWrite: true, returns: z.unknown() },
    { authenticator, result },
  );
  return async (token) => call("POST /it", { token: await token });
}
const INVALID = { status: 401, body: { error: "invalid_token" } };
const ADA = { user: { id: "ada" }, client: "app", scopes: ["read", "write"] };

describe("the JWKS authenticator", () => {
  it("names the caller of a good token, fetching the keys once", async () => {
    const { issuer, sign, state } = await foreignIssuer();
    const present = guardedBy(jwksAuthenticator({ issuer, audience }));
    expect((await present(sign())).body).toEqual(ADA);
    expect((await present(sign({ aud: ["other", audience] }, { typ: "application/at+jwt" }))).body).toEqual(ADA);
    for (const sub of ["app", "client:app", undefined]) expect((await present(sign({ sub }))).body.user).toBeNull();
    expect(state.requests.filter(({ path }) => path === "/keys")).toHaveLength(1);
  });

  it("refuses every token that is not the issuer's live access token for this API", async () => {
    const { issuer, sign, claims } = await foreignIssuer();
    const present = guardedBy(jwksAuthenticator({ issuer, audience }));
    const tokens = {
      "an ID token": sign({}, { typ: "JWT" }),
      "no type": sign({}, { typ: undefined }),
      "another issuer": sign({ iss: "https://other.test" }),
      "another audience": sign({ aud: "https://other.test" }),
      "no expiry": sign({ exp: undefined }),
      "bound to a key": sign({ cnf: { jkt: "x" } }),
      "another key": sign({}, { key: (await generateKeyPair("RS256")).privateKey }),
      "an unknown key": sign({}, { kid: "2" }),
      "the public key as a secret": sign({}, { alg: "HS256", key: Buffer.from(await exportSPKI(pairs[1].publicKey)) }),
      unsigned: new UnsecuredJWT(claims).encode(),
      garbage: "a.b.c",
    };
    for (const [name, token] of Object.entries(tokens)) expect(await present(token), name).toMatchObject(INVALID);
  });

  it("refuses a token from the second of its expiry", async () => {
    const { issuer, sign, claims } = await foreignIssuer();
    let now = claims.exp * 1000 - 1;
    const present = guardedBy(jwksAuthenticator({ issuer, audience, clock: () => now }));
    expect((await present(sign())).status).toBe(200);
    now += 1;
    expect(await present(sign())).toMatchObject(INVALID);
  });

  it("follows a key rotation", async () => {
    vi.useFakeTimers({ toFake: ["Date"] });
    onTestFinished(() => vi.useRealTimers());
    const { issuer, sign, state } = await foreignIssuer();
    const present = guardedBy(jwksAuthenticator({ issuer, audience }));
    await present(sign());
    state.kids = ["2"];
    vi.advanceTimersByTime(1001);
    expect((await present(sign({}, { kid: "2" }))).body).toEqual(ADA);
    expect(await present(sign())).toMatchObject(INVALID);
  });

  it("answers 503 while the issuer is down, and recovers", async () => {
    const { issuer, sign, state } = await foreignIssuer();
    for (const jwksUri of [undefined, `${issuer}/keys`]) {
      const present = guardedBy(jwksAuthenticator({ issuer, audience, jwksUri }));
      state.down = true;
      expect((await present(sign())).status).toBe(503);
      state.down = false;
      expect((await present(sign())).status).toBe(200);
    }
  });

  it("does not start without an audience", () => {
    expect(() => jwksAuthenticator({ issuer: "https://id.test", audience: undefined })).toThrow("`audience`");
  });
});

describe("the introspection authenticator", () => {
  async function introspecting() {
    const { issuer, state, claims } = await foreignIssuer();
    const present = guardedBy(introspectionAuthenticator({ issuer, audience, clientId: "api", clientSecret: "a:b+c" }));
    const answered = (changes) => {
      state.introspection = { ...claims, active: true, token_type: "Bearer", ...changes };
      return present("opaque");
    };
    return { answered, state };
  }

  it("reads no metadata when it is given the endpoint", async () => {
    const { issuer, state } = await foreignIssuer();
    const options = { issuer, audience, clientId: "api", clientSecret: "s", introspectionEndpoint: `${issuer}/ask` };
    await guardedBy(introspectionAuthenticator(options))("opaque");
    expect(state.requests.map(({ path }) => path)).toEqual(["/ask"]);
  });

  it("asks the issuer as its own client", async () => {
    const { answered, state } = await introspecting();
    expect((await answered({})).body).toEqual(ADA);
    expect(state.requests.at(-1)).toEqual({
      path: "/ask",
      authorization: `Basic ${btoa("api:a%3Ab%2Bc")}`,
      body: "token=opaque&token_type_hint=access_token",
    });
  });

  it.each([
    { active: false },
    { aud: "other" },
    { aud: undefined },
    { iss: "other" },
    { exp: 1 },
    { token_type: "refresh_token" },
  ])("refuses a token that the issuer describes with %o", async (changes) => {
    expect(await (await introspecting()).answered(changes)).toMatchObject(INVALID);
  });

  it("answers 503 when the issuer makes no sense or is down", async () => {
    const { answered, state } = await introspecting();
    expect((await answered({ active: "false" })).status).toBe(503);
    state.down = true;
    expect((await answered({})).status).toBe(503);
  });
});
