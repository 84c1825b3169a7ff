import { describe, expect, it } from "vitest";
import { walk } from "../support/app.js";
import { encode } from "../support/fields.js";
import { operator, ownServer } from "../support/server.js";
import { useSetting, verified } from "./setting.js";

describe("discovery", () => {
  const given = useSetting();
  const { server } = given;
  const metadata = async () => (await server.get("/.well-known/openid-configuration")).body;

  it("names every endpoint below the issuer", async () => {
    const { issuer } = server;
    expect(await metadata()).toMatchObject({
      issuer,
      authorization_endpoint: `${issuer}/oauth/authorize`,
      token_endpoint: `${issuer}/oauth/token`,
      userinfo_endpoint: `${issuer}/oauth/userinfo`,
      revocation_endpoint: `${issuer}/oauth/revoke`,
      introspection_endpoint: `${issuer}/oauth/introspect`,
      end_session_endpoint: `${issuer}/oauth/logout`,
      jwks_uri: `${issuer}/.well-known/jwks.json`,
    });
  });

  it("advertises what works, and turns off what is on by default and does not", async () => {
    const document = await metadata();
    expect(document).toMatchObject({
      response_types_supported: ["code"],
      response_modes_supported: ["query", "form_post"],
      code_challenge_methods_supported: ["S256"],
      id_token_signing_alg_values_supported: ["RS256"],
      subject_types_supported: ["public"],
      authorization_response_iss_parameter_supported: true,
      request_uri_parameter_supported: false,
      backchannel_logout_supported: true,
      backchannel_logout_session_supported: true,
    });
    expect(document.grant_types_supported.toSorted()).toEqual([
      "authorization_code",
      "client_credentials",
      "password",
      "refresh_token",
      "urn:ietf:params:oauth:grant-type:device_code",
    ]);
    const methods = ["client_secret_basic", "client_secret_post", "none", "private_key_jwt"];
    expect(document.token_endpoint_auth_methods_supported.toSorted()).toEqual(methods);
  });

  it("lists the operator's scopes as they change, and not the ones that are dropped", async () => {
    await metadata();
    await server.core.scopes.add(operator, { name: "calendar" });
    const { scopes_supported } = await metadata();
    expect(scopes_supported).toEqual(expect.arrayContaining(["openid", "regions", "groups", "calendar"]));
    expect(scopes_supported).not.toContain("phone");
  });

  it("gives the same document at the RFC 8414 path", async () => {
    expect((await server.get("/.well-known/oauth-authorization-server")).body).toEqual(await metadata());
  });

  it("builds no URL from the request's headers", async () => {
    const headers = { "x-forwarded-host": "evil.example", forwarded: "host=evil.example" };
    // The request goes to 127.0.0.1, and the issuer is localhost.
    const { body } = await server.get("/.well-known/openid-configuration", headers);
    expect(JSON.stringify(body)).not.toMatch(/evil|127\.0\.0\.1/);
  });

  it("publishes only the public halves of the keys", async () => {
    const { keys } = (await server.get("/.well-known/jwks.json")).body;
    expect(keys).toContainEqual(expect.objectContaining({ kid: "1", kty: "RSA", alg: "RS256", use: "sig" }));
    for (const key of keys) for (const secret of ["d", "p", "q", "k"]) expect(key).not.toHaveProperty(secret);
  });

  it.each([
    ["/authorize", "/token"],
    ["/oauth/v2/auth", "/oauth/v2/token"],
  ])("also signs in at %s, %s and /userinfo", async (authorize, token) => {
    const { app, user } = given;
    const page = await walk(await server.browser().open(`${authorize}?${encode(app.authorizeParams())}`), user);
    const { body } = await app.post(token, { grant_type: "authorization_code", code: page.callback.code });
    const userinfo = await server.get("/userinfo", { authorization: `Bearer ${body.access_token}` });
    expect(userinfo.body.sub).toBe(user.sub);
  });

  describe.each([
    ["POST", "/oauth/token"],
    ["POST", "/token"],
    ["POST", "/oauth/revoke"],
    ["GET", "/oauth/userinfo"],
    ["GET", "/.well-known/openid-configuration"],
    ["GET", "/.well-known/jwks.json"],
  ])("a browser app's %s %s", (method, path) => {
    const origin = "https://spa.example";

    it("gets its preflight answered without authentication", async () => {
      const asked = { "access-control-request-method": method, "access-control-request-headers": "authorization" };
      const { ok, headers } = await server.fetch(path, { method: "OPTIONS", headers: { origin, ...asked } });
      expect(ok).toBe(true);
      expect(headers.get("access-control-allow-origin")).toBe("*");
      expect(headers.get("access-control-allow-headers")).toMatch(/authorization/i);
      expect(headers.has("access-control-allow-credentials")).toBe(false);
    });

    it("can read the answer, an error too, and never with credentials", async () => {
      const { headers } = await server.fetch(path, { method, headers: { origin } });
      expect(headers.get("access-control-allow-origin")).toBe("*");
      expect(headers.has("access-control-allow-credentials")).toBe(false);
    });
  });

  it("lets no other origin read the authorization endpoint", async () => {
    const { headers } = await server.fetch(given.app.authorizeUrl(), { headers: { origin: "https://spa.example" } });
    expect(headers.has("access-control-allow-origin")).toBe(false);
  });
});

it("has one issuer behind a TLS proxy with a path and a trailing slash, and metadata at both positions", async () => {
  const server = await ownServer({ settings: { issuer: "https://id.example/team/sso/" } });
  const issuer = "https://id.example/team/sso";
  for (const url of [
    `${issuer}/.well-known/openid-configuration`,
    `${issuer}/.well-known/oauth-authorization-server`,
    "https://id.example/.well-known/oauth-authorization-server/team/sso",
  ]) {
    expect((await server.get(url)).body).toMatchObject({ issuer, token_endpoint: `${issuer}/oauth/token` });
  }
  const app = await server.addClient();
  const { callback } = await app.authorize(await server.addUser());
  expect(callback.iss).toBe(issuer);
  const { body } = await app.exchange(callback.code);
  expect((await verified(server, body.id_token)).payload.iss).toBe(issuer);
});
